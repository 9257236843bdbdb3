branchwork_layer(lp USES core)
