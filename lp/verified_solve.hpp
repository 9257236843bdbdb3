#pragma once

#include "lp/simplex/run_simplex.hpp"

namespace bw::lp {

inline bool is_limit(Status status) { return status == Status::iteration_limit || is_outside_limit(status); }

// Whether the optimum, or the ray of an infeasible or unbounded verdict, holds for `problem`.
bool holds(const Problem& problem, const Solution& solution, const Settings& settings);

// As run_simplex, but a verdict that does not hold is sought again by refinement and with other
// settings, and in the end becomes a numerical failure.
Solution verified_solve(const Problem& problem, Simplex& simplex, RelaxationLimits limits, const Log& log);

}  // namespace bw::lp
