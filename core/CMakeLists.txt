branchwork_layer(core LIBRARIES hwy::hwy nlohmann_json::nlohmann_json ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA)
target_link_libraries(bw_core PUBLIC fmt::fmt)
