#pragma once

#include "bb/mip/heuristics/heuristic.hpp"

namespace bw::mip {

// Those that the options allow and that suit the problem.
std::vector<const HeuristicKind*> usable_heuristics(const Environment& environment);

// Runs a heuristic with its time and its solutions counted. True if it found one.
bool run_heuristic(Heuristic& heuristic, const HeuristicKind& kind, Subproblem& node,
                   std::int64_t work_limit);

// Gives each heuristic a share of a worker's effort in the tree: more while it succeeds.
class HeuristicSchedule {
 public:
  explicit HeuristicSchedule(const Environment& environment);
  void run_due(Subproblem& node);

 private:
  struct Entry {
    const HeuristicKind* kind;
    std::unique_ptr<Heuristic> heuristic;
    double share;
    double next_work = 0;  // It is due when the worker's own work has come this far.
    int calls = 0;
    int successes = 0;
  };

  void run(Entry& entry, Subproblem& node, double own_work);

  std::vector<Entry> entries_;
  std::int64_t spent_ = 0;
  double next_work_ = 0;
};

}  // namespace bw::mip
