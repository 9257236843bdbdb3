branchwork_layer(search USES core LIBRARIES TBB::tbb Threads::Threads)
