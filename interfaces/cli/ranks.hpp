#pragma once

#include <memory>

#include "branchwork/cluster.hpp"

namespace bw::cli {

// MPI from start to end, if it is wanted. After an exception it leaves MPI unfinished, so that the
// launcher ends the other ranks rather than let them wait.
class Ranks {
 public:
  explicit Ranks(bool wanted);
  ~Ranks();

  Cluster* cluster() const { return cluster_.get(); }
  bool leads() const { return !cluster_ || cluster_->rank() == 0; }

 private:
  std::unique_ptr<Cluster> cluster_;
};

}  // namespace bw::cli
