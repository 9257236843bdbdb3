# The seeded campaign. The tests run its first slice.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(stress ${sources})
branchwork_flags(stress)
branchwork_unite(stress)
set_source_files_properties(homotopy.cpp PROPERTIES COMPILE_OPTIONS -O3)
target_include_directories(stress PRIVATE ..)
target_link_libraries(stress PRIVATE bw_bb TBB::tbb)
add_test(NAME stress COMMAND stress --count 3000)
