// The root node of one presolved problem: probing, the first relaxation, rounds of cuts, and heuristics.
// Its steps run as parallel tasks that merge in a fixed order, so its outcome is the same at any thread
// count.
#pragma once

#include "bb/mip/cuts/cutter.hpp"
#include "bb/mip/root/root_incumbent.hpp"
#include "bb/mip/tree/tree.hpp"

namespace bw::mip {

class Root {
 public:
  Root(const Run& run, TreeModel& model, RootIncumbent& incumbent, MipOutcome& totals, bool is_first);

  // Returns the status that ends the run: cutoff or infeasible if nothing better is left, or a limit.
  // Otherwise it leaves the tightened bounds, the cuts and the working set in the model.
  // `hidden_rows` are over the task's variables, and start the relaxation.
  std::optional<Status> process(const RowBatch& hidden_rows);

  // After process: whether the problem has changed so much that presolve should run again.
  bool wants_restart() const;
  bool is_reformulated() const { return reformulated_.has_value(); }
  RowBatch hidden_rows() const { return node_.hidden_rows(); }
  TreeHints hints();
  const ObjectiveLattice& lattice() const { return environment_.lattice; }

 private:
  // Each step returns false once there is nothing more to do here; `end_` then says if the run is over.
  bool probe();
  bool solve_first_relaxation(const RowBatch& hidden_rows);
  bool reformulate();
  bool cut();
  bool cut_until_stalled(bool with_separators);
  bool drop_idle_cuts();
  bool search_as_lattice();
  bool search_heuristically();
  bool reoptimise();
  bool accept(Status status);
  bool end(Status status);
  bool cut_round(int round, bool with_separators);
  bool within_limits();
  void run_heuristic_tasks(std::span<const Technique> techniques, std::int64_t work_limit);
  void store();
  bool cuts_pay() const;
  bool keeps_relaxation() const;
  bool is_large() const { return environment_.threads > 1 && model_.problem.a.nonzeros() > 1000; }
  std::int64_t iterations_left() const;

  TreeModel& model_;
  RootIncumbent& incumbent_;
  MipOutcome& totals_;
  bool is_first_;
  Environment environment_;
  Subproblem node_;
  Cutter cutter_;
  std::vector<Fractional> fractionals_;
  std::vector<bool> was_fixed_;
  bool is_solved_ = false;  // Whether the relaxation stands at its optimum.
  int rounds_ = 0;
  double first_bound_ = 0;
  double cut_gain_ = 0;
  std::optional<Problem> reformulated_;
  std::optional<Status> end_;
};

}  // namespace bw::mip
