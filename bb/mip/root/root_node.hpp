// The root's subproblem with the rules that all steps of the root share: its limits, its bound, and when it
// is over.
#pragma once

#include "bb/mip/heuristics/schedule.hpp"
#include "bb/mip/root/root_incumbent.hpp"

namespace bw::mip {

class RootNode {
 public:
  // `totals` has the effort of what came before.
  RootNode(const Run& run, TreeModel& model, RootIncumbent& incumbent, MipOutcome& totals);

  // While it is open, further steps are worth taking. The calls below may close it, and do nothing once it is
  // closed.
  bool is_open() const { return !end_ && !is_left_; }
  // What ends the whole run: cutoff or infeasible if nothing better is left, or a limit.
  std::optional<Status> end() const { return end_; }
  void end_with(Status status) { end_ = status; }
  void leave() { is_left_ = true; }  // To the tree, or to a restart.

  void check_limits();
  void solve();
  // Applies what the cutoff and the learnt conflicts imply, and solves again until nothing changes.
  void reoptimise();

  // In a root that takes long, the heuristics get their share as they do in the tree. The first needs a
  // solved relaxation, and leaves one. The second may be called from inside a solve, and returns whether it
  // should end.
  void run_due_heuristics();
  bool interrupt_for_heuristics();

  bool is_solved() const { return is_solved_; }  // Whether the relaxation stands at its optimum.
  // After reoptimise: the fractional integers or, if there are none, the disjunctions that the point
  // violates.
  std::size_t infeasibilities() const { return infeasibilities_; }
  bool has_whole_integers() const { return fractionals_.empty(); }
  // Whether so many integers have been fixed that presolve should run again.
  bool wants_restart() const;
  // Whether a step is long enough to repay waking other threads.
  bool repays_threads() const;
  std::int64_t iterations_left() const;
  // Of this root, without the heuristics of its schedule.
  std::int64_t own_work() const {
    return static_cast<std::int64_t>(heuristics->own_work(node) - earlier_work_);
  }

  TreeModel& model;
  RootIncumbent& incumbent;
  MipOutcome& totals;
  Environment environment;
  Subproblem node;
  std::shared_ptr<HeuristicSchedule> heuristics;

 private:
  Status solve_with_interruptions();
  void tighten_globally();

  double earlier_work_;
  std::vector<Fractional> fractionals_;
  std::size_t infeasibilities_ = 0;
  std::vector<bool> was_fixed_;
  bool is_solved_ = false;
  bool is_left_ = false;
  std::optional<Status> end_;
};

}  // namespace bw::mip
