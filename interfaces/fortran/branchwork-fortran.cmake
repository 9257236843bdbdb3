# Adds branchwork::fortran: the module beside this file, built by the project's own compiler with its flags.
if(NOT TARGET branchwork_fortran)
  add_library(branchwork_fortran STATIC EXCLUDE_FROM_ALL "${CMAKE_CURRENT_LIST_DIR}/branchwork.f90")
  add_library(branchwork::fortran ALIAS branchwork_fortran)
  set_target_properties(branchwork_fortran PROPERTIES POSITION_INDEPENDENT_CODE ON
    Fortran_FORMAT FREE Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/branchwork_modules")
  target_include_directories(branchwork_fortran PRIVATE "${CMAKE_CURRENT_LIST_DIR}"
    INTERFACE "${CMAKE_CURRENT_BINARY_DIR}/branchwork_modules")
  target_link_libraries(branchwork_fortran PUBLIC branchwork::branchwork)
endif()
