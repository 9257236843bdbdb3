# The programs in C and Fortran, held to the oldest standards that the interfaces promise.
function(branchwork_strict target)
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  set(warnings -Wall -Wextra -pedantic $<$<BOOL:${BRANCHWORK_WERROR}>:-Werror>)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C>:${warnings}>"
    "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:${warnings};-std=f2008;-fcheck=all,no-array-temps;-ffpe-trap=invalid,zero,overflow>")
  # Only the C++ driver links all of the sanitizers' runtime that the library needs.
  if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE CXX)
  endif()
endfunction()

function(branchwork_example name source library)
  add_executable(example_${name} ${PROJECT_SOURCE_DIR}/examples/${source})
  branchwork_strict(example_${name})
  target_link_libraries(example_${name} PRIVATE ${library})
  add_test(NAME example_${name} COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:example_${name}>
    -DSOURCE=${PROJECT_SOURCE_DIR}/examples/${source} -P ${PROJECT_SOURCE_DIR}/cmake/run_example.cmake)
endfunction()

branchwork_example(diet_c diet.c branchwork::branchwork)

if(TARGET branchwork_fortran)
  branchwork_strict(branchwork_fortran)
  branchwork_example(diet_fortran diet.f90 branchwork::fortran)
  add_executable(fortran_tests fortran/fortran_test.f90)
  branchwork_strict(fortran_tests)
  target_compile_options(fortran_tests PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-Wno-unused-dummy-argument>)
  target_link_libraries(fortran_tests PRIVATE branchwork::fortran)
  add_test(NAME fortran COMMAND fortran_tests)
endif()
