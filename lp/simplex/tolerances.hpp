// What the primal and the dual simplex method take for too small, on the scaled problem.
#pragma once

#include <cstdint>

namespace bw::lp {

inline constexpr double usable_pivot = 1e-9;
// Tried on fresh factors, before a ray is believed or a row given up.
inline constexpr double last_resort_pivot = 1e-11;
inline constexpr double degenerate_step = 1e-10;
inline constexpr double perturbation_size = 5e-7;  // Relative to a cost or a value.

// The share by which a pivot from its row may differ from the one from its column. New factors cannot
// improve on fresh ones, so those get more room.
inline double pivot_disagreement(bool fresh) { return fresh ? 1e-2 : 1e-7; }

// A run that takes more iterations than this is going round in circles, on bases too ill-conditioned for its
// perturbations to tell apart. Hard problems take a few for each index.
constexpr std::int64_t most_iterations_of_a_run(int indices) { return 5000 + 200 * std::int64_t{indices}; }

}  // namespace bw::lp
