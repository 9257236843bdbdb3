#include <branchwork/mpi.hpp>

int main() {
  MPI_Init(nullptr, nullptr);
  const int rank = bw::MpiCluster(MPI_COMM_WORLD).rank();
  MPI_Finalize();
  return rank;
}
