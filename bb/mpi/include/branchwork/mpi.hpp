// The optional MPI component: link branchwork::mpi.
#pragma once

#include <mpi.h>

#include <memory>

#include "branchwork/cluster.hpp"

namespace bw {

/// The ranks of a communicator as a Cluster, for SearchSetup::cluster and Callbacks::cluster.
/// All ranks make it together, after MPI_Init_thread, and destroy it together before MPI_Finalize.
/// It works on a duplicate of the communicator, and only from the thread that calls the search, so
/// MPI_THREAD_FUNNELED is enough when that is the main thread. Under MPI_THREAD_SINGLE each rank searches on
/// one thread. A call from a thread that the level forbids throws Error.
class BW_API MpiCluster final : public Cluster {
 public:
  explicit MpiCluster(MPI_Comm communicator);
  ~MpiCluster() override;

  int rank() const override;
  int size() const override;
  void send(int to, std::string bytes) override;
  std::optional<Message> receive() override;
  void flush() override;
  bool allows_threads() const override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace bw
