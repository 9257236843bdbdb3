// Tolerances of branch and cut that the user does not set, each named by its purpose.
#pragma once

#include <algorithm>
#include <cmath>

namespace bw::mip {

// A row must fail by this much before propagation or a proof concludes anything from it.
inline constexpr double proof_margin = 1e-6;
// Relative size of the rounding error allowed for in sums of products.
inline constexpr double rounding_margin = 1e-11;
// Below this, a coefficient or a distance is zero.
inline constexpr double negligible = 1e-9;
// Derived bounds beyond this would do the arithmetic more harm than good.
inline constexpr double huge_bound = 1e9;

inline double fraction(double value) { return value - std::floor(value); }
inline double distance_to_whole(double value) { return std::abs(value - std::floor(value + 0.5)); }
inline double relative(double tolerance, double size) { return tolerance * std::max(1.0, std::abs(size)); }

}  // namespace bw::mip
