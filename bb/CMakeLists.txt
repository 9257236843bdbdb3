add_subdirectory(search)
branchwork_layer(bb EXCLUDE "^(search|mpi)/" USES nlp search LIBRARIES TBB::tbb Eigen3::Eigen Boost::boost
  nlohmann_json::nlohmann_json)
