#include "ranks.hpp"

#ifdef BRANCHWORK_HAS_MPI
#include <exception>

#include "branchwork/mpi.hpp"

bw::cli::Ranks::Ranks(bool wanted) {
  if (!wanted) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  if (provided < MPI_THREAD_FUNNELED) throw Error("--mpi: this MPI library does not allow threads");
  cluster_ = std::make_unique<MpiCluster>(MPI_COMM_WORLD);
}

bw::cli::Ranks::~Ranks() {
  if (!cluster_ || std::uncaught_exceptions() > 0) return;
  cluster_.reset();
  MPI_Finalize();
}

#else

bw::cli::Ranks::Ranks(bool wanted) {
  if (wanted)
    throw Error("--mpi: this build has no MPI; install one, such as libopenmpi-dev, and configure again");
}

bw::cli::Ranks::~Ranks() = default;

#endif
