// Settles a doubtful convex problem by refined linear ones. The objective's tangent at any point lies below
// it, so the least of the tangent is a bound; at the optimum, or if only fixed variables are curved, it is
// exact.
#pragma once

#include "lp/refinement/refined_simplex.hpp"

namespace bw::qp {

// `doubtful` gives the states to start from and, if it is optimal, a point. A linear problem is solved as it
// is. For a quadratic one the result is infeasible, or the best point met with a bound that need not reach
// it.
lp::RefinedSolution solve_refined(const Problem& problem, const Solution& doubtful,
                                  const lp::RefinementSettings& settings, const Limits& limits);

}  // namespace bw::qp
