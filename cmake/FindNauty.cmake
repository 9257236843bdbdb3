# nauty comes without a package file. This gives Nauty::Nauty.
find_path(Nauty_INCLUDE_DIR nauty/nausparse.h)
find_library(Nauty_LIBRARY nauty)
mark_as_advanced(Nauty_INCLUDE_DIR Nauty_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Nauty REQUIRED_VARS Nauty_LIBRARY Nauty_INCLUDE_DIR)
if(Nauty_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/import_library.cmake)
  branchwork_import_library(Nauty::Nauty ${Nauty_LIBRARY} ${Nauty_INCLUDE_DIR})
endif()
