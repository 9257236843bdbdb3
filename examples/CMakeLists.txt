# Each NAME.cpp, or folder NAME with a main.cpp, is a whole program that uses only the public headers.
# Its test runs it in this folder, as cmake/run_example.cmake describes.
file(GLOB mains CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp */main.cpp)
foreach(main ${mains})
  string(REGEX MATCH "^[^./]+" name ${main})
  file(GLOB sources CONFIGURE_DEPENDS ${name}.cpp ${name}/*.cpp)
  if(name MATCHES "_mpi$" AND NOT TARGET branchwork_mpi)
    continue()
  endif()
  add_executable(example_${name} ${sources})
  branchwork_flags(example_${name})
  target_link_libraries(example_${name} PRIVATE branchwork::branchwork Boost::boost Eigen3::Eigen TBB::tbb)
  if(name MATCHES "_mpi$")
    target_link_libraries(example_${name} PRIVATE branchwork::mpi)
  endif()
  if(NOT BRANCHWORK_TESTS)
    set_target_properties(example_${name} PROPERTIES EXCLUDE_FROM_ALL ON)
    continue()
  endif()
  add_test(NAME example_${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:example_${name}> -DSOURCE=${main}
      -P ${PROJECT_SOURCE_DIR}/cmake/run_example.cmake)
  set_tests_properties(example_${name} PROPERTIES ENVIRONMENT "${BRANCHWORK_MPI_TEST_ENVIRONMENT}")
endforeach()
