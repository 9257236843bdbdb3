// The primal-dual interior method for linear and convex quadratic problems. It starts outside the feasible
// set, and follows the central path until the point is good enough or the path is lost. A lost path leads
// to a search for a certificate of infeasibility or unboundedness; see verdicts.hpp.
#pragma once

#include "lp/interior/equilibrated.hpp"
#include "lp/interior/kkt_analysis.hpp"

namespace bw {
class Team;
}

namespace bw::lp {

struct InteriorGoal {
  // The error of a point of the problem as given, which passes at 1 or below. Without a judge, a point
  // passes when it is near enough for crossover.
  std::function<double(const Solution&)> judge = {};
  // The method goes on to this error while it gains: that makes its guess at the active bounds surer.
  double margin = 1;
  bool polish = false;  // Try to move the point onto the bounds that it takes to be active.
  bool seeks_verdict = true;
  double feasibility_tolerance = 1e-7;
  std::int64_t iteration_limit = unlimited;
};

// The problem must outlive it, and its bounds must not cross.
class InteriorSolver {
 public:
  InteriorSolver(const Problem& problem, const Context& context);

  // The analysis may be taken step by step. `solve` takes the steps that are left.
  bool is_analysed() const { return analysis_.is_finished(); }
  void analyse_further();
  // The predicted work of the next step of the analysis or, after the last, of the iterations.
  double next_work() const;
  // The share of an iteration that more threads could speed up, once analysed.
  double parallel_share() const;
  std::int64_t work() const;

  // Optimal for a point that passes; infeasible or unbounded with a checked ray. Otherwise a limit or
  // numerical_failure, with the best point if that is near a solution.
  Solution solve(const InteriorGoal& goal, const Team& team);

 private:
  class Path;
  double iteration_work() const;

  Watch watch_;
  Equilibrated scaled_;
  KktAnalysis analysis_;
  double work_;
};

}  // namespace bw::lp
