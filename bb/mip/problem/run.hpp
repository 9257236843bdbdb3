#pragma once

#include "bb/mip/problem/task.hpp"
#include "branchwork/solve.hpp"
#include "core/context.hpp"

namespace bw::mip {

class Persistence;
struct Facts;

// One run of branch and cut. The callbacks and the log take their own lock.
struct Run {
  const MipTask& task;
  const Options& options;
  const Callbacks& callbacks;
  const Context& context;
  MipOutcome (*solve)(const Run&);     // Branch and cut itself, for the parts that solve smaller models.
  int threads = 1;                     // For the tasks of the root phase.
  int nesting = 0;                     // How many searches this one serves as a heuristic.
  Persistence* persistence = nullptr;  // Set if there are checkpoints or other ranks.
  const Facts* inherited = nullptr;    // From the search that this one serves, over the task's variables.

  bool enumerates() const { return options.pool_size > 1; }
  // Whether the task brings its own relaxation, of which the problem is only the linear part.
  bool is_opaque() const { return task.make_relaxation != nullptr; }
  // Tells the user's callback of an improving solution.
  void announce_incumbent(std::span<const double> point, double value) const;
  // Solves another task on this thread, without a log or callbacks.
  MipOutcome solve_nested(const MipTask& other, const Options& its_options, int its_nesting,
                          const Facts* known = nullptr) const;
};

// Whether the callbacks bring constraints that the model lacks.
inline bool adds_constraints(const Callbacks& callbacks) {
  return callbacks.lazy_constraints || !callbacks.handlers.empty();
}

// The options for a search that serves another: one thread, no log, and none of the user's limits.
Options nested_options(const Options& options);

}  // namespace bw::mip
