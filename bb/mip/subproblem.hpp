// The problem at a worker's current node: its bounds and its relaxation, what the worker has learnt from
// failures, and the way in for solutions. Branching rules and heuristics work through this alone.
#pragma once

#include "bb/mip/branching/pseudocosts.hpp"
#include "bb/mip/domain/conflict_analysis.hpp"
#include "bb/mip/domain/dual_proofs.hpp"
#include "bb/mip/node_relaxation.hpp"
#include "bb/mip/solution_checker.hpp"
#include "bb/mip/solution_sink.hpp"
#include "bb/mip/statistics.hpp"
#include "bb/mip/witness.hpp"
#include "core/numerics.hpp"

namespace bw::mip {

struct Fractional {
  int variable;
  double value;
};

// Whether a relaxation's status says that the node holds no better solution.
inline bool is_pruned(Status status) { return status == Status::infeasible || status == Status::cutoff; }

// By convexity the objective rises by at least |multiplier| for each unit that x_j moves off `value`.
// Returns the bound beyond which that would use up `room`.
std::optional<BoundChange> bound_from_multiplier(int j, double value, double multiplier, double room);

enum class Refinement : std::uint8_t { never, if_in_doubt, always };

class Subproblem {
 public:
  // `solver` has the problem's bounds and `cuts` as its last rows.
  Subproblem(const Environment& environment, std::unique_ptr<Relaxation> solver,
             std::span<const Cut* const> cuts, int seed);
  Subproblem(const Subproblem&) = delete;
  Subproblem& operator=(const Subproblem&) = delete;

  // The same node for another thread. This one must be at its global bounds, and solved.
  std::unique_ptr<Subproblem> copy_of_root(int seed) const;

  void connect(SolutionSink* sink) { sink_ = sink; }
  SolutionSink& sink() const { return *sink_; }
  double cutoff() const { return environment.lattice.tighten_cutoff(sink_->cutoff()); }

  // Tightens a bound by choice, and propagates. These return false if no better solution is left, and
  // learn from that.
  bool decide(std::span<const BoundChange> changes);
  bool decide(const BoundChange& change) { return decide(std::span(&change, 1)); }
  bool propagate();
  bool propagate_proofs();
  // An optimum that reaches the cutoff comes back as cutoff. Learns from infeasible and cutoff. It takes the
  // solver's word, so only a heuristic may act on it.
  Status solve(std::int64_t iteration_limit = unlimited);
  // The same, but cutoff and infeasible are proved, and so is the relaxation's bound after optimal.
  Status solve_with_proof(std::int64_t iteration_limit, Refinement refinement = Refinement::if_in_doubt);
  // After an optimal solve: bounds the integers that could not move far without reaching the cutoff.
  void fix_by_reduced_costs(std::vector<BoundChange>& fixings);

  void adopt_conflict(std::span<const BoundChange> conflict);

  // The integers that are fractional in the relaxation; implied ones only if there are no others.
  void find_fractionals(std::vector<Fractional>& fractionals) const;

  // Rounds the integers of x and checks the point. Returns its objective if it is feasible, and passes it
  // on if it is of use.
  std::optional<double> try_point(std::span<const double> x, Strictness strictness = Strictness::absolute);
  std::optional<double> try_task_point(std::vector<double> point,
                                       Strictness strictness = Strictness::absolute);
  // Fixes the integers at their rounded values in x, solves for the rest and tries that. It changes the
  // domain and the relaxation, so call it inside a Trial.
  std::optional<double> try_integers(std::span<const double> x);
  // Tries the relaxation's point, whose integers are whole, and what the hidden constraints make of it.
  std::optional<double> try_relaxed_point();

  // The relaxation's cuts for hidden constraints, over the task's variables, to start another one with.
  RowBatch hidden_rows() const;

  // The incumbent in this problem's variables, empty if there is none. Presolve may have cut it off.
  std::span<const double> incumbent();
  std::int64_t solutions_found() const { return solutions_found_; }

  // Effort spent in solves of other problems on this one's behalf.
  void charge(std::int64_t iterations, std::int64_t work) {
    other_iterations_ += iterations;
    other_work_ += work;
  }
  std::int64_t iterations() const {
    return relaxation.iterations() + checker.iterations() + other_iterations_;
  }
  std::int64_t work() const { return relaxation.work() + domain.work() + checker.work() + other_work_; }

  const Environment& environment;
  Domain domain;
  NodeRelaxation relaxation;
  SolutionChecker checker;
  Pseudocosts pseudocosts;
  Witness witness;
  Statistics statistics;
  Random random;
  // Learnt and not yet passed on: bounds that hold everywhere, and conflicts short enough to share.
  std::vector<BoundChange> global_changes;
  std::vector<std::vector<BoundChange>> short_conflicts;

 private:
  Status solve_and_prove(const RelaxationLimits& limits);
  bool is_in_doubt(Status status) const;
  Status refine(Status doubtful);
  void learn_from_relaxation(Status status);
  void keep_conflict();
  bool may_learn() const;

  SolutionSink* sink_ = nullptr;
  ConflictAnalysis analysis_;
  DualProofs proofs_;
  Cut proof_;
  int last_decision_ = 0;  // Its position on the trail.
  std::int64_t learning_work_ = 0;
  std::vector<double> incumbent_;
  double incumbent_value_ = infinity;
  std::int64_t solutions_found_ = 0;
  std::int64_t other_iterations_;
  std::int64_t other_work_;
};

// Puts the domain and the relaxation back as they were, on request and at the end of its scope.
// Trials do not nest.
class Trial {
 public:
  explicit Trial(Subproblem& node) : node_(node), position_(node.domain.position()) {
    node.relaxation.save();
  }
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;
  // Undoing may allocate. After an exception the node is not used again.
  ~Trial() noexcept(false) {
    if (std::uncaught_exceptions() > exceptions_) return;
    undo();
    node_.relaxation.release();
  }

  void undo() {
    if (node_.domain.position() > position_) node_.domain.backtrack(position_);
    if (node_.relaxation.has_left_snapshot()) node_.relaxation.restore();
  }

 private:
  Subproblem& node_;
  int position_;
  int exceptions_ = std::uncaught_exceptions();
};

}  // namespace bw::mip
