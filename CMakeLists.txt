cmake_minimum_required(VERSION 3.22)
project(branchwork VERSION 0.1.0 LANGUAGES CXX)

option(BUILD_SHARED_LIBS "Build a shared library" ON)
option(BRANCHWORK_TESTS "Build the tests and examples" OFF)
option(BRANCHWORK_BENCHMARKS "Build the microbenchmarks" OFF)
option(BRANCHWORK_NATIVE "Compile for this machine's processor only" OFF)
option(BRANCHWORK_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

foreach(folder core lp qp nlp bb)
  add_subdirectory(${folder})
endforeach()
branchwork_library(core lp qp nlp search bb)
add_subdirectory(interfaces/cli)

if(BRANCHWORK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
