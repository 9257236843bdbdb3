# METIS comes without a package file. This gives METIS::METIS.
find_path(METIS_INCLUDE_DIR metis.h PATH_SUFFIXES metis)
find_library(METIS_LIBRARY metis)
mark_as_advanced(METIS_INCLUDE_DIR METIS_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(METIS REQUIRED_VARS METIS_LIBRARY METIS_INCLUDE_DIR)
if(METIS_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/import_library.cmake)
  branchwork_import_library(METIS::METIS ${METIS_LIBRARY} ${METIS_INCLUDE_DIR})
endif()
