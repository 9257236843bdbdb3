// Finds the working set of a large convex problem at once, where an active-set method would change it
// one constraint at a time.
//
// It is Mehrotra's predictor-corrector method. Each finite bound on v = (x, Ax) has a slack s > 0 and a
// multiplier z > 0, and Newton steps follow s·z = μ down to zero while they close the residuals of
// stationarity, the rows and the slacks' definitions. At the end, the bounds with z > s are taken to be
// active, and one more KKT solve with them as equalities puts the point on them exactly.
#pragma once

#include "core/context.hpp"
#include "core/problem.hpp"
#include "qp/settings.hpp"

namespace bw::qp {

// `optimal` only for a point that passes verification. Otherwise a limit or numerical_failure, with the
// best point and its guess at the states if that is near a solution. It proves no problem infeasible or
// unbounded.
Solution solve_by_interior_point(const Problem& problem, const Settings& settings, const Context& context);

}  // namespace bw::qp
