#pragma once

#include "core/context.hpp"
#include "core/problem.hpp"
#include "qp/basics/settings.hpp"

namespace bw::qp {

// Finds the working set of a large convex problem at once, where an active-set method would change it one
// constraint at a time. The result is that of lp::InteriorSolver: `optimal` only for a point that passes
// verification.
Solution solve_by_interior_point(const Problem& problem, const Settings& settings, const Context& context);

}  // namespace bw::qp
