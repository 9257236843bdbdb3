#pragma once

#include <memory>

#include "bb/mip/subproblem.hpp"

namespace bw::mip {

// Looks for solutions near a node's optimal relaxation, and leaves the node as it found it.
class Heuristic {
 public:
  virtual ~Heuristic() = default;
  virtual void run(Subproblem& node, std::int64_t work_limit) = 0;
};

std::unique_ptr<Heuristic> make_rounding();
std::unique_ptr<Heuristic> make_diving(int first_rule = 0);
std::unique_ptr<Heuristic> make_rens();
std::unique_ptr<Heuristic> make_rins();

// Runs a heuristic with its time and its solutions counted. True if it found one.
bool run_heuristic(Heuristic& heuristic, Technique technique, Subproblem& node, std::int64_t work_limit);

// Gives each heuristic a share of a worker's effort in the tree: more while it succeeds.
class HeuristicSchedule {
 public:
  explicit HeuristicSchedule(const Environment& environment);

  void run_due(Subproblem& node);

 private:
  struct Entry {
    std::unique_ptr<Heuristic> heuristic;
    Technique technique;
    double share;
    double next_work = 0;  // It is due when the worker's own work has come this far.
    int calls = 0;
    int successes = 0;
  };

  std::vector<Entry> entries_;
  std::int64_t spent_ = 0;
  double next_work_ = 0;
};

}  // namespace bw::mip
