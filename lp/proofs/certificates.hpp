// Checks of an answer against the problem itself, in its own units.
#pragma once

#include "core/problem.hpp"

namespace bw::lp {

// The worst violations of the optimality conditions, each relative to the terms that it is made of
// where those exceed 1.
struct Residuals {
  double primal = 0;  // Of the bounds on x and Ax.
  double dual = 0;    // Of c = λ_x + Aᵀλ_rows, and of a multiplier's sign or complementarity.
};
Residuals residuals(const Problem& problem, const Solution& solution);

// Whether some variable or row has bounds that no finite value meets.
bool has_crossed_bounds(const Problem& problem);

// Whether y over the rows is as Relaxation::farkas_ray describes, even with each row loosened by its
// infeasibility_margin for that tolerance.
bool is_farkas_ray(const Problem& problem, std::span<const double> y, double feasibility_tolerance = 0);

// Whether the objective falls along a direction over the variables that no bound or row stops.
bool is_improving_ray(const Problem& problem, std::span<const double> direction);

}  // namespace bw::lp
