# A library of its own, so that the main one never depends on MPI.
add_library(branchwork_mpi mpi_cluster.cpp)
add_library(branchwork::mpi ALIAS branchwork_mpi)
branchwork_flags(branchwork_mpi)
target_include_directories(branchwork_mpi PRIVATE include)
target_link_libraries(branchwork_mpi PUBLIC branchwork MPI::MPI_CXX)
branchwork_public(branchwork_mpi ${CMAKE_CURRENT_SOURCE_DIR}/include)

# For LeakSanitizer in ranks. Only its slow unwinder finds the way through Open MPI's plug-ins.
set(leak_options LSAN_OPTIONS=suppressions=${PROJECT_SOURCE_DIR}/tests/leaks_of_mpi.txt:fast_unwind_on_malloc=0)
set(BRANCHWORK_MPI_LEAK_OPTIONS ${leak_options} PARENT_SCOPE)

# Lets the tests start Open MPI as root in a container, with more ranks than cores.
set(BRANCHWORK_MPI_TEST_ENVIRONMENT OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=^tcp,openib,ofi,uct,usnic OMPI_MCA_btl_vader_single_copy_mechanism=none
  OMPI_MCA_mca_base_env_list=${leak_options} PARENT_SCOPE)
