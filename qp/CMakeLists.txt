branchwork_layer(qp USES lp LIBRARIES Eigen3::Eigen)
