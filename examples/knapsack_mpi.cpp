// The knapsack on all the ranks of an MPI job: mpirun -n 4 example_knapsack_mpi [--option=value ...]
// Prints: optimal 21629,
#include <branchwork/mpi.hpp>

#include "command_line.hpp"
#include "knapsack.hpp"

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const int status = examples::run(argc, argv, [](const examples::CommandLine& line) {
    bw::MpiCluster cluster(MPI_COMM_WORLD);
    bw::SearchSetup<examples::Knapsack> setup;
    setup.cluster = &cluster;
    setup.log = examples::print_line;  // Only rank 0 calls it.
    setup.step = 1;
    const auto result = bw::search(examples::correlated_knapsack(70), line.options, setup);
    if (cluster.rank() == 0) examples::print_result(result);
  });
  MPI_Finalize();
  return status;
}
