branchwork_layer(core LIBRARIES hwy::hwy METIS::METIS TBB::tbb Threads::Threads nlohmann_json::nlohmann_json ZLIB::ZLIB
  BZip2::BZip2 LibLZMA::LibLZMA)
target_link_libraries(bw_core PUBLIC fmt::fmt)
# Highway includes each of these once for every instruction set, which works for only one in a unit.
set_source_files_properties(kernels/blocks.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
