// The last word on a linear problem whose ordinary solve is in doubt: a primal simplex method in which every
// solve is refined to about 30 digits. It needs no tolerance for feasibility or optimality, so it sees a cost
// of 1 beside one of 10¹⁶, a row that misses a side of 10¹⁵ by 1, and rows that are parallel to twelve
// digits. An iteration costs as much as dozens of ordinary ones, so it should start from the basis that is in
// doubt.
//
// It solves the problem that the user meant. Each row is loosened by the error of storing its data, since a
// huge multiplier would turn even that into a real cost. If the rows then conflict by less than their
// infeasibility_margin, they are loosened by just enough to meet.
#pragma once

#include <span>

#include "core/context.hpp"
#include "core/problem.hpp"

namespace bw::lp {

struct RefinedSolution {
  // Optimal; infeasible or unbounded, with a ray; a limit; or numerical_failure.
  Solution solution;
  double objective = -infinity;  // After optimal: the value at the point before it was rounded to doubles,
  double bound = -infinity;      // and the proven bound, which the variables' multipliers belong to.
};

struct RefinementSettings {
  double feasibility_tolerance = 1e-7;
  std::int64_t work_limit = unlimited;  // Beyond it, the status is numerical_failure.
};

// The Hessian is ignored. `states` may be empty, or no basis at all.
RefinedSolution solve_refined(const Problem& problem, std::span<const State> states,
                              const RefinementSettings& settings, const Limits& limits);

}  // namespace bw::lp
