#pragma once

#include "bb/mip/heuristics/heuristic.hpp"

namespace bw::mip {

// Those that the options allow and that suit the problem.
std::vector<const HeuristicKind*> usable_heuristics(const Environment& environment);

// Runs a heuristic with its time and its solutions counted.
void run_heuristic(Heuristic& heuristic, const HeuristicKind& kind, HeuristicView& view,
                   std::int64_t work_limit);

// Gives each heuristic a share of a worker's effort: more while it succeeds. The root's schedule goes on with
// the tree's first worker.
class HeuristicSchedule {
 public:
  HeuristicSchedule(const Environment& environment, bool is_first_worker);

  // From now on it serves this subproblem, whose work adds to `earlier_work`.
  void move_to(const Subproblem& node, double earlier_work);
  // How each heuristic has done. The recent calls count most.
  struct Account {
    const HeuristicKind* kind;
    double calls = 0;
    double successes = 0;
  };
  std::vector<Account> accounts() const { return {entries_.begin(), entries_.end()}; }
  // After a restart: the accounts go on, and nothing is owed for the work so far.
  void take_over(std::span<const Account> accounts, const Subproblem& node);
  // This worker has closed a node at this depth.
  void count_leaf(const Subproblem& node, int depth);
  // The effort that has not gone to heuristics.
  double own_work(const Subproblem& node) const { return offset_ + static_cast<double>(node.work()); }

  // Whether the solve has gone on for so long that heuristics are worth their while even at the root.
  bool is_due_at_root(const Subproblem& node) const;
  // Returns whether any ran. A large debt is paid by several calls in a row.
  bool run_due(Subproblem& node, RelaxationState state);

 private:
  struct Entry : Account {
    std::unique_ptr<Heuristic> heuristic;
    double share;
    double next_work = 0;  // It is due when the worker's own work has come this far.
  };

  double urgency(const Subproblem& node) const;
  void run(Entry& entry, Subproblem& node, HeuristicView& view);

  std::vector<Entry> entries_;
  double scale_;  // Of all shares.
  double offset_ = 0;
  double next_work_ = 0;
  // The share of a balanced tree that its leaves have closed, in this period of work and in the one before.
  double closed_share_ = 0;
  double last_closed_share_ = 0;
  double end_of_period_ = 0;
  double relaxations_ = 0;  // How many solved ones it has been shown.
};

}  // namespace bw::mip
