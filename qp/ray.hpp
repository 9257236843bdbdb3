// A convex quadratic falls without end along d only if Hd = 0 and cᵀd < 0, so a linear program decides
// whether a problem has a ray.
#pragma once

#include "branchwork/options.hpp"
#include "core/context.hpp"
#include "core/problem.hpp"

namespace bw::qp {

// For a convex problem on which a method has failed at a feasible point: if there is a ray, `solution` gets
// it and the status unbounded.
void look_for_ray(const Problem& problem, const Options& options, const Context& context, Solution& solution);

}  // namespace bw::qp
