branchwork_layer(core LIBRARIES hwy::hwy nlohmann_json::nlohmann_json ZLIB::ZLIB)
target_link_libraries(bw_core PUBLIC fmt::fmt)
