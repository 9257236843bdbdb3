#pragma once

#include "bb/mip/domain/implications.hpp"
#include "bb/mip/structure.hpp"
#include "bb/mip/tree_model.hpp"
#include "branchwork/solve.hpp"
#include "core/context.hpp"

namespace bw::mip {

class Persistence;

// One run of branch and cut. The callbacks and the log take their own lock.
struct Run {
  const MipTask& task;
  const Options& options;
  const Callbacks& callbacks;
  const Context& context;
  int threads = 1;                     // For the tasks of the root phase.
  int nesting = 0;                     // How many searches this one serves as a heuristic or a block.
  Persistence* persistence = nullptr;  // Set if there are checkpoints or other ranks.
};

// The objective takes only the values offset + k · step; a step of 0 says nothing.
struct ObjectiveLattice {
  double offset = 0;
  double step = 0;

  static ObjectiveLattice of(const Problem& problem);
  // The least bound that rules out everything below `cutoff`.
  double tighten_cutoff(double cutoff) const;
  double round_up(double bound) const;
};

// All that the workers on one presolved problem share. Only the root phase changes it.
struct Environment : Run {
  Environment(const Run& run, const TreeModel& model);

  const Problem& problem() const { return model.problem; }
  bool shares_learning() const { return threads > 1 || options.deterministic; }
  bool enumerates() const { return options.pool_size > 1; }
  std::unique_ptr<Relaxation> make_relaxation() const;

  const TreeModel& model;
  Structure structure;
  std::vector<int> task_variable;  // By variable.
  std::vector<double> priority;
  bool has_priorities = false;
  std::vector<double> start;
  ObjectiveLattice lattice;
  Implications implications;
};

}  // namespace bw::mip
