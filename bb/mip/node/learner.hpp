// What a worker learns from nodes that fail: conflicts from the trail, and dual proofs from the multipliers.
#pragma once

#include "bb/mip/basics/statistics.hpp"
#include "bb/mip/domain/conflict_analysis.hpp"
#include "bb/mip/domain/debug_solution.hpp"
#include "bb/mip/domain/dual_proofs.hpp"
#include "bb/mip/relaxation/node_relaxation.hpp"
#include "bb/mip/store/facts.hpp"
#include "branchwork/options.hpp"

namespace bw::mip {

class Learner {
 public:
  // The parts of the worker that it reads and adds to.
  struct Worker {
    const Options& options;
    Domain& domain;
    NodeRelaxation& relaxation;
    Pseudocosts& pseudocosts;
    Statistics& statistics;
    const DebugSolution& debug;
  };
  struct Failure {
    int last_decision;  // Its position on the trail.
    double cutoff;
    std::int64_t work;  // All of the worker's so far.
  };

  explicit Learner(const Worker& worker) : worker_(worker) {}

  void learn_from_propagation(const Failure& failure);
  void learn_from_relaxation(Status status, const Failure& failure);  // After infeasible or cutoff.
  // Returns false if the node violates a dual proof.
  bool propagate_proofs();
  void adopt(std::span<const BoundChange> conflict);

  // Bounds that hold everywhere, for the worker to apply when it is next at the root.
  std::vector<BoundChange> global_changes;
  // If set, it receives what is short enough to be of use to others.
  Facts* news = nullptr;

 private:
  bool has_budget(const Failure& failure) const;
  void keep_conflict(double cutoff);

  Worker worker_;
  ConflictAnalysis analysis_;
  DualProofs proofs_;
  Cut proof_;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip
