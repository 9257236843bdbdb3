# Each dependency is the system's copy if there is one, and otherwise a pinned release.
include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

# Fetches a release and builds it as a static library, with the given NAME=VALUE settings.
function(branchwork_fetch name url)
  message(NOTICE "${name} is not installed; fetching ${url}")
  set(BUILD_SHARED_LIBS OFF)
  set(BUILD_TESTING OFF)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
  set(CMAKE_POLICY_DEFAULT_CMP0126 NEW)
  set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
  foreach(setting ${ARGN})
    string(REPLACE "=" ";" pair ${setting})
    set(${pair})
  endforeach()
  FetchContent_Declare(${name} URL ${url})
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR source BINARY_DIR binary)
  set_property(DIRECTORY ${source} PROPERTY EXCLUDE_FROM_ALL ON)
  set(fetched_folders ${source} ${binary} PARENT_SCOPE)
endfunction()

# Fetches a release whose headers are all that we need, without running its own CMake files.
function(branchwork_fetch_headers name target url folder)
  message(NOTICE "${name} is not installed; fetching ${url}")
  FetchContent_Declare(${name} URL ${url} SOURCE_SUBDIR headers-only)
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR source)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE ${source}/${folder})
endfunction()

find_package(Threads REQUIRED)

find_package(TBB 2021 QUIET)
if(NOT TBB_FOUND)
  # A process must have one TBB, so it stays a shared library.
  branchwork_fetch(tbb https://github.com/uxlfoundation/oneTBB/archive/refs/tags/v2021.13.0.tar.gz
    BUILD_SHARED_LIBS=ON TBB_TEST=OFF TBB_STRICT=OFF TBBMALLOC_BUILD=OFF)
endif()

find_package(Eigen3 QUIET NO_MODULE)
if(NOT Eigen3_FOUND)
  branchwork_fetch_headers(eigen Eigen3::Eigen https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz .)
endif()

find_package(Boost 1.74 QUIET)
if(NOT Boost_FOUND)
  branchwork_fetch_headers(boost Boost::boost https://archives.boost.io/release/1.84.0/source/boost_1_84_0.tar.bz2 .)
endif()

find_package(hwy 1.0 QUIET)
if(NOT hwy_FOUND)
  branchwork_fetch(highway https://github.com/google/highway/archive/refs/tags/1.0.7.tar.gz
    HWY_ENABLE_TESTS=OFF HWY_ENABLE_EXAMPLES=OFF HWY_ENABLE_CONTRIB=OFF HWY_ENABLE_INSTALL=OFF)
  if(NOT TARGET hwy::hwy)
    add_library(hwy::hwy ALIAS hwy)
  endif()
endif()

list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_package(METIS QUIET)
if(NOT METIS_FOUND)
  # The release's own CMake files work only as the top project.
  branchwork_fetch_headers(metis metis_headers https://mfem.github.io/tpls/metis-5.1.0.tar.gz include)
  FetchContent_GetProperties(metis SOURCE_DIR folder)
  enable_language(C)
  file(GLOB sources ${folder}/GKlib/*.c ${folder}/libmetis/*.c)
  add_library(metis STATIC EXCLUDE_FROM_ALL ${sources})
  set_target_properties(metis PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden C_STANDARD 99)
  target_include_directories(metis PRIVATE ${folder}/GKlib ${folder}/libmetis)
  target_compile_definitions(metis PRIVATE NDEBUG NDEBUG2)
  target_compile_options(metis PRIVATE -w -fno-strict-aliasing)
  target_link_libraries(metis PUBLIC metis_headers)
  add_library(METIS::METIS ALIAS metis)
endif()

# nauty's release builds only through its own configure script, so it is not fetched.
find_package(Nauty QUIET)
if(NOT Nauty_FOUND)
  message(NOTICE "nauty is not installed; this build will not find the symmetries of models")
endif()

find_package(fmt 8 QUIET)
if(NOT fmt_FOUND)
  branchwork_fetch(fmt https://github.com/fmtlib/fmt/archive/refs/tags/9.1.0.tar.gz FMT_SYSTEM_HEADERS=ON)
endif()

find_package(CLI11 2 QUIET)
if(NOT CLI11_FOUND)
  branchwork_fetch_headers(cli11 CLI11::CLI11 https://github.com/CLIUtils/CLI11/archive/refs/tags/v2.1.2.tar.gz include)
endif()

find_package(nlohmann_json 3.9 QUIET)
if(NOT nlohmann_json_FOUND)
  branchwork_fetch_headers(json nlohmann_json::nlohmann_json
    https://github.com/nlohmann/json/releases/download/v3.11.2/json.tar.xz include)
endif()

find_package(ZLIB QUIET)
if(NOT ZLIB_FOUND)
  branchwork_fetch(zlib https://github.com/madler/zlib/archive/refs/tags/v1.3.1.tar.gz ZLIB_BUILD_EXAMPLES=OFF)
  target_include_directories(zlibstatic SYSTEM INTERFACE ${fetched_folders})
  add_library(ZLIB::ZLIB ALIAS zlibstatic)
endif()

find_package(BZip2 QUIET)
if(NOT BZIP2_FOUND)
  # The release has no CMake files.
  branchwork_fetch_headers(bzip2 bzip2_headers https://sourceware.org/pub/bzip2/bzip2-1.0.8.tar.gz .)
  FetchContent_GetProperties(bzip2 SOURCE_DIR folder)
  enable_language(C)
  set(sources blocksort.c bzlib.c compress.c crctable.c decompress.c huffman.c randtable.c)
  list(TRANSFORM sources PREPEND ${folder}/)
  add_library(bzip2 STATIC EXCLUDE_FROM_ALL ${sources})
  set_target_properties(bzip2 PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(bzip2 PUBLIC bzip2_headers)
  add_library(BZip2::BZip2 ALIAS bzip2)
endif()

find_package(LibLZMA QUIET)
if(NOT LIBLZMA_FOUND)
  branchwork_fetch(xz https://github.com/tukaani-project/xz/releases/download/v5.8.1/xz-5.8.1.tar.gz
    XZ_NLS=OFF XZ_DOC=OFF XZ_TOOL_XZ=OFF XZ_TOOL_XZDEC=OFF XZ_TOOL_LZMADEC=OFF XZ_TOOL_LZMAINFO=OFF
    XZ_TOOL_SCRIPTS=OFF)
  add_library(LibLZMA::LibLZMA ALIAS liblzma)
endif()

if(BRANCHWORK_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()

if(BRANCHWORK_TESTS)
  find_package(GTest QUIET CONFIG)
  if(NOT TARGET GTest::gmock)
    branchwork_fetch(googletest https://github.com/google/googletest/archive/refs/tags/release-1.12.1.tar.gz
      INSTALL_GTEST=OFF)
  endif()
endif()

if(BRANCHWORK_BENCHMARKS)
  find_package(benchmark QUIET)
  if(NOT benchmark_FOUND)
    branchwork_fetch(benchmark https://github.com/google/benchmark/archive/refs/tags/v1.7.1.tar.gz
      BENCHMARK_ENABLE_TESTING=OFF BENCHMARK_ENABLE_WERROR=OFF)
  endif()
endif()
