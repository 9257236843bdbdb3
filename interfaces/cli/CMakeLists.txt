# The command uses only the library's public headers.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(branchwork_cli ${sources})
branchwork_flags(branchwork_cli)
branchwork_unite(branchwork_cli)
set_target_properties(branchwork_cli PROPERTIES OUTPUT_NAME branchwork)
target_compile_definitions(branchwork_cli PRIVATE BRANCHWORK_VERSION="${PROJECT_VERSION}")
target_link_libraries(branchwork_cli PRIVATE branchwork CLI11::CLI11 fmt::fmt TBB::tbb Threads::Threads)
# Parsing flags takes no time to run, but long to optimise.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
if(TARGET branchwork_mpi)
  target_link_libraries(branchwork_cli PRIVATE branchwork_mpi)
  target_compile_definitions(branchwork_cli PRIVATE BRANCHWORK_HAS_MPI)
endif()
