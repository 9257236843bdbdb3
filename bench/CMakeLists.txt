# One program from every source in this folder. It may use the library's internal headers.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(microbench ${sources})
branchwork_flags(microbench)
target_link_libraries(microbench PRIVATE bw_bb Eigen3::Eigen TBB::tbb benchmark::benchmark_main)
# The peak is that of fused multiply-adds, which strict C++ does not form by itself.
set_source_files_properties(kernel_bench.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
