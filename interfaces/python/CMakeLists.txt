# The Python package. A build leaves it in <build>/python, beside the library that it links. A wheel is the
# component `python`, which holds that library and the command too.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
nanobind_add_module(branchwork_python NB_SUPPRESS_WARNINGS NB_DOMAIN branchwork ${sources})
branchwork_flags(branchwork_python)
branchwork_unite(branchwork_python)
target_compile_definitions(branchwork_python PRIVATE BRANCHWORK_VERSION="${PROJECT_VERSION}")
target_link_libraries(branchwork_python PRIVATE branchwork)
set(package ${PROJECT_BINARY_DIR}/python/branchwork)
set_target_properties(branchwork_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
add_dependencies(branchwork_python branchwork_cli)

if(NOT SKBUILD)
  file(MAKE_DIRECTORY ${package}/bin)
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/bin/branchwork ${package}/bin/branchwork SYMBOLIC)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/branchwork branchwork/*.py*)
  foreach(file ${files})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/branchwork/${file} ${package}/${file} SYMBOLIC)
  endforeach()
  return()
endif()

# A wheel has no links, so each library is one file under its soname. TBB keeps its own, which is how the
# loader sees that another copy in the process is the same library, and loads only one.
get_target_property(soversion branchwork SOVERSION)
set_target_properties(branchwork PROPERTIES VERSION ${soversion} INSTALL_RPATH $ORIGIN)
set_target_properties(branchwork_python PROPERTIES INSTALL_RPATH $ORIGIN/lib)
set_target_properties(branchwork_cli PROPERTIES INSTALL_RPATH $ORIGIN/../lib)
install(TARGETS branchwork_python LIBRARY DESTINATION branchwork COMPONENT python)
install(TARGETS branchwork_cli RUNTIME DESTINATION branchwork/bin COMPONENT python)
install(TARGETS branchwork LIBRARY DESTINATION branchwork/lib COMPONENT python NAMELINK_SKIP)
get_property(linked GLOBAL PROPERTY BRANCHWORK_LINKED)
foreach(library ${linked})
  get_target_property(type ${library} TYPE)
  if(type STREQUAL "SHARED_LIBRARY")
    install(CODE "file(REAL_PATH $<TARGET_FILE:${library}> file)
      file(INSTALL \${file} DESTINATION \${CMAKE_INSTALL_PREFIX}/branchwork/lib
        RENAME $<TARGET_SONAME_FILE_NAME:${library}>)" COMPONENT python)
  endif()
endforeach()
