// Certificates of infeasibility and unboundedness by the interior method.
//
// Two auxiliary problems always have an optimum, so the method solves them reliably. The first minimises
// the violation of the rows: its multipliers are a Farkas ray, or else its solution is a feasible point.
// The second minimises the slope cᵀd over the directions in a box that no bound, row or curvature stops.
// Each ray is checked against the problem as given.
#pragma once

#include "lp/interior/interior_solver.hpp"

namespace bw::lp {

// An infeasible Solution, if `y` over the scaled problem's rows proves it.
std::optional<Solution> infeasibility_proof(const Equilibrated& scaled, std::span<const double> y,
                                            double feasibility_tolerance);

// Infeasible or unbounded with its ray, or else numerical_failure.
Solution seek_verdict(const Equilibrated& scaled, const InteriorGoal& goal, const Team& team,
                      const Context& context);

}  // namespace bw::lp
