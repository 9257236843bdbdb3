// The root node of one presolved problem: probing, the first relaxation, rounds of cuts, and heuristics.
// Its steps run as parallel tasks that merge in a fixed order.
#pragma once

#include "bb/mip/root/cut_loop.hpp"

namespace bw::mip {

class Root {
 public:
  Root(const Run& run, TreeModel& model, RootIncumbent& incumbent, MipOutcome& totals, bool is_first);

  // Returns the status that ends the run: cutoff or infeasible if nothing better is left, or a limit.
  // Otherwise it leaves the tightened bounds, the cuts and the working set in the model.
  // `known` is what has been learnt before a restart, and `accounts` how the heuristics did.
  std::optional<Status> process(const Facts& known, std::span<const HeuristicSchedule::Account> accounts);

  // After process: whether the problem has changed so much that presolve should run again.
  bool wants_restart() const { return is_reformulated() || root_.wants_restart(); }
  bool is_reformulated() const { return reformulated_.has_value(); }
  const HeuristicSchedule& heuristics() const { return *root_.heuristics; }
  const ObjectiveLattice& lattice() const { return root_.environment.lattice; }
  // One of these may be called, once: for the next root or for the tree.
  Facts take_facts();
  TreeHints take_hints();

 private:
  void jump_to_a_point();
  void probe();
  void use_symmetry();
  void solve_first_relaxation();
  void find_first_basis();
  void report_first_relaxation() const;
  void search_as_lattice();
  void reformulate();
  void write_model();

  bool is_first_;
  RootNode root_;
  Environment& environment_;
  Subproblem& node_;
  CutLoop cuts_;
  Facts learnt_;
  std::optional<Problem> reformulated_;
};

}  // namespace bw::mip
