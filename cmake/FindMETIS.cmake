# METIS comes without a package file. This gives METIS::METIS.
find_path(METIS_INCLUDE_DIR metis.h PATH_SUFFIXES metis)
find_library(METIS_LIBRARY metis)
mark_as_advanced(METIS_INCLUDE_DIR METIS_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(METIS REQUIRED_VARS METIS_LIBRARY METIS_INCLUDE_DIR)
if(METIS_FOUND AND NOT TARGET METIS::METIS)
  if(METIS_LIBRARY MATCHES "\\.so$" AND CMAKE_OBJDUMP)
    # A wheel holds each shared library under its soname.
    execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${METIS_LIBRARY} OUTPUT_VARIABLE METIS_HEADERS_OF_LIBRARY)
  endif()
  if(METIS_HEADERS_OF_LIBRARY MATCHES "SONAME +([^ \n]+)")
    add_library(METIS::METIS SHARED IMPORTED)
    set_target_properties(METIS::METIS PROPERTIES IMPORTED_SONAME ${CMAKE_MATCH_1})
  else()
    add_library(METIS::METIS UNKNOWN IMPORTED)
  endif()
  set_target_properties(METIS::METIS PROPERTIES IMPORTED_LOCATION ${METIS_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${METIS_INCLUDE_DIR})
endif()
