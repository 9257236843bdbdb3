branchwork_layer(nlp USES qp LIBRARIES Eigen3::Eigen Boost::boost)
