#pragma once

#include "lp/simplex/simplex.hpp"

namespace bw::lp {

// The values, multipliers and states where `simplex` stands.
Solution current_point(const Simplex& simplex);

// Runs `simplex`, and reports what it finds without a check.
Solution run_simplex(Simplex& simplex, RelaxationLimits limits, const Log& log);

}  // namespace bw::lp
