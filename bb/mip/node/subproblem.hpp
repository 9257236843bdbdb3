// The problem at a worker's current node: its bounds, its relaxation and its handlers, and the way in for
// solutions. The root and the tree drive it. Rules and heuristics get only a view of it.
#pragma once

#include <exception>

#include "bb/mip/constraints/handler_set.hpp"
#include "bb/mip/node/environment.hpp"
#include "bb/mip/node/learner.hpp"
#include "bb/mip/problem/point_check.hpp"
#include "bb/mip/store/solution_sink.hpp"
#include "bb/mip/symmetry/orbits.hpp"
#include "core/numerics.hpp"

namespace bw::mip {

struct Fractional {
  int variable;
  double value;
};

// Whether a relaxation's status says that the node holds no better solution.
inline bool is_pruned(Status status) { return status == Status::infeasible || status == Status::cutoff; }

// Reduced-cost fixing: the objective rises by at least |rate| for each unit that x_j moves off `origin`.
// Returns the bound beyond which that would use up `room`.
std::optional<BoundChange> bound_from_reduced_cost(int j, double origin, double rate, double room);

enum class Refinement : std::uint8_t { never, if_in_doubt, always };

class Subproblem {
 public:
  // `solver` has the problem's bounds and `cuts` as its last rows.
  Subproblem(const Environment& environment, std::unique_ptr<Relaxation> solver,
             std::span<const CutPointer> cuts, int seed);
  Subproblem(const Subproblem&) = delete;
  Subproblem& operator=(const Subproblem&) = delete;
  // The same node for another thread. This one must be at its global bounds, and solved.
  std::unique_ptr<Subproblem> copy_of_root(int seed) const;

  void connect(SolutionSink* sink) { sink_ = sink; }
  double cutoff() const { return environment.lattice.tighten_cutoff(sink_->cutoff()); }

  // Tightens bounds by choice, and propagates. These return false if no better solution is left, and
  // learn from that.
  bool decide(std::span<const BoundChange> changes);
  bool propagate();
  bool propagate_proofs();

  // An optimum that reaches the cutoff comes back as cutoff. Learns from infeasible and cutoff. It takes the
  // solver's word, so only a heuristic may act on it.
  Status solve(std::int64_t iteration_limit = unlimited);
  // The same, but cutoff and infeasible are proved, and so is the relaxation's bound after optimal.
  Status solve_with_proof(std::int64_t iteration_limit, Refinement refinement = Refinement::if_in_doubt);
  // After an optimal solve: bounds the integers that could not move far without reaching the cutoff.
  void fix_by_reduced_costs(std::vector<BoundChange>& fixings);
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
  // Tries the relaxation's point, whose integers are whole, and what the handlers make of it.
  std::optional<double> try_relaxed_point();
  // The incumbent in this problem's variables, empty if there is none. Presolve may have cut it off.
  std::span<const double> incumbent();
  // The last few that `incumbent` gave before, the latest last.
  std::span<const std::vector<double>> earlier_incumbents() const { return earlier_incumbents_; }
  double value_to_beat() const { return sink_->value_to_beat(); }
  std::int64_t solutions_found() const { return solutions_found_; }

  // Takes in the bounds and conflicts. Cuts belong in a pool, and the history in the pseudo-costs.
  void adopt(const Facts& facts);
  // No solution beats the cutoff. Bounds that contradict each other carry the news to every worker.
  void declare_exhausted();
  bool is_exhausted() const { return is_exhausted_; }
  // From now on, what others could use is kept for take_news.
  void keep_news() { learner.news = &news_; }
  Facts take_news();

  // Effort spent in other ways on this one's behalf.
  void charge(std::int64_t iterations, std::int64_t work) {
    other_iterations_ += iterations;
    other_work_ += work;
  }
  std::int64_t iterations() const {
    return relaxation.iterations() + handlers.iterations() + other_iterations_;
  }
  std::int64_t work() const {
    return relaxation.work() + domain.work() + handlers.work() + orbits.work() + other_work_;
  }

  // The parts of those that the schedule of heuristics has taken.
  std::int64_t heuristic_iterations = 0;
  std::int64_t heuristic_work = 0;

  const Environment& environment;
  Domain domain;
  NodeRelaxation relaxation;
  HandlerSet handlers;
  Pseudocosts pseudocosts;
  DebugSolution debug;
  Statistics statistics;
  Learner learner;
  Random random;
  Orbits orbits;  // Only the tree keeps its decisions up to date.

 private:
  Learner::Failure failure() const { return {last_decision_, cutoff(), work()}; }
  Status solve_and_prove(const RelaxationLimits& limits);
  bool is_in_doubt(Status status) const;
  Status refine(Status doubtful);

  SolutionSink* sink_ = nullptr;
  int last_decision_ = 0;  // Its position on the trail.
  Facts news_;
  std::vector<double> incumbent_;
  std::vector<std::vector<double>> earlier_incumbents_;
  double incumbent_value_ = infinity;
  bool is_exhausted_ = false;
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
