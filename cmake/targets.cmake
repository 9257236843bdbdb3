# Our own flags. They are private, so none reaches a user's build.
function(branchwork_flags target)
  # An enclosing project in C or Fortran alone knows no features of C++.
  target_compile_features(${target} PRIVATE cxx_std_20 INTERFACE $<$<NOT:$<STREQUAL:$<CXX_COMPILER_ID>,>>:cxx_std_20>)
  if(PROJECT_IS_TOP_LEVEL OR BRANCHWORK_WERROR)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-sign-compare)
  else()
    # The enclosing project's flags reach our sources, which depend on infinities and NaN.
    target_compile_options(${target} PRIVATE -w -fno-fast-math)
  endif()
  target_compile_options(${target} PRIVATE -fno-math-errno
    $<$<BOOL:${BRANCHWORK_WERROR}>:-Werror> $<$<BOOL:${BRANCHWORK_NATIVE}>:-march=native>)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

# Compiles the target's sources of each folder as one unit. Nine tenths of the time for a single source go on
# the standard headers, so this is four times as fast. Private names must differ within a folder.
function(branchwork_unite target)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} ABSOLUTE)
    get_filename_component(folder ${folder} DIRECTORY)
    get_filename_component(group ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BRANCHWORK_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Makes the current folder the target bw_<name>, from its sources less those that match EXCLUDE.
# Internal headers are included by their path from the root, as "lp/lu.hpp". A layer sees that
# path only through a link to a layer that it USES, so an include in the wrong direction fails.
function(branchwork_layer name)
  cmake_parse_arguments(ARG "" "EXCLUDE" "USES;LIBRARIES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  if(ARG_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "${ARG_EXCLUDE}")
  endif()
  add_library(bw_${name} STATIC ${sources})
  branchwork_flags(bw_${name})
  branchwork_unite(bw_${name})

  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  get_filename_component(parent ${view}/${folder} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${folder} SYMBOLIC)
  target_include_directories(bw_${name} PUBLIC ${view} ${CMAKE_CURRENT_SOURCE_DIR}/include)

  list(TRANSFORM ARG_USES PREPEND bw_)
  target_link_libraries(bw_${name} PUBLIC ${ARG_USES} PRIVATE ${ARG_LIBRARIES})
  set_property(GLOBAL APPEND PROPERTY BRANCHWORK_LIBRARIES ${ARG_LIBRARIES})
  # A static link would merge our Eigen functions with the caller's, whose alignment and allocator change
  # with -march. In a namespace of our own they stay apart.
  if(NOT BUILD_SHARED_LIBS AND Eigen3::Eigen IN_LIST ARG_LIBRARIES)
    target_compile_definitions(bw_${name} PUBLIC Eigen=BranchworkEigen)
  endif()
endfunction()

# Gives a library that users link its version and its folders of public headers.
function(branchwork_public target)
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  if(NOT PROJECT_IS_TOP_LEVEL)
    set(system SYSTEM)
  endif()
  foreach(folder ${ARGN})
    target_include_directories(${target} ${system} INTERFACE $<BUILD_INTERFACE:${folder}>)
  endforeach()
  set_property(GLOBAL APPEND PROPERTY BRANCHWORK_HEADER_FOLDERS ${ARGN})
endfunction()

# Links the layers' dependencies, and lists in BRANCHWORK_LINKED those that remain libraries of their own.
function(branchwork_link_dependencies)
  get_property(libraries GLOBAL PROPERTY BRANCHWORK_LIBRARIES)
  list(REMOVE_DUPLICATES libraries)
  foreach(library ${libraries} fmt::fmt)
    get_target_property(type ${library} TYPE)
    get_target_property(is_installed ${library} IMPORTED)
    if(type STREQUAL "INTERFACE_LIBRARY" AND NOT library STREQUAL "Threads::Threads")
      continue()
    elseif(type STREQUAL "STATIC_LIBRARY" AND NOT is_installed AND NOT BUILD_SHARED_LIBS)
      # It was fetched, so it will not be there when the installed archive is linked.
      target_sources(branchwork PRIVATE $<TARGET_OBJECTS:${library}>)
    else()
      target_link_libraries(branchwork PRIVATE ${library})
      set_property(GLOBAL APPEND PROPERTY BRANCHWORK_LINKED ${library})
    endif()
  endforeach()
endfunction()

# The library that users link: the layers' objects behind their public headers.
function(branchwork_library)
  add_library(branchwork)
  add_library(branchwork::branchwork ALIAS branchwork)
  branchwork_flags(branchwork)
  set_target_properties(branchwork PROPERTIES LINKER_LANGUAGE CXX)
  foreach(name ${ARGN})
    get_target_property(folder bw_${name} SOURCE_DIR)
    target_sources(branchwork PRIVATE $<TARGET_OBJECTS:bw_${name}>)
    branchwork_public(branchwork ${folder}/include)
    add_dependencies(branchwork bw_${name})
  endforeach()
  branchwork_link_dependencies()
endfunction()
