// Tolerances of branch and cut that the user does not set, each with one purpose.
#pragma once

#include <algorithm>
#include <cmath>

namespace bw::mip {

// A row must fail by this much before propagation or a proof concludes anything from it.
inline constexpr double proof_margin = 1e-6;
// Relative size of the rounding error allowed for in sums of products.
inline constexpr double rounding_margin = 1e-11;
// A relaxed value this near a whole number or a bound counts as lying there, when choosing what to try.
inline constexpr double value_noise = 1e-6;
// A cut that is violated by less would not move the relaxation.
inline constexpr double least_violation = 1e-6;
// A bound that rises by less, relatively, has not moved.
inline constexpr double least_progress = 1e-6;
// A smaller reduced cost or slope is not worth acting on.
inline constexpr double least_rate = 1e-6;
// Below this, a coefficient or a distance is zero.
inline constexpr double negligible = 1e-9;
// Derived bounds beyond this would do the arithmetic more harm than good.
inline constexpr double huge_bound = 1e9;
// A larger coefficient of a binary would leak through the integrality tolerance at every node.
inline constexpr double largest_big_m = 1e6;

inline double fraction(double value) { return value - std::floor(value); }
inline double distance_to_whole(double value) { return std::abs(value - std::floor(value + 0.5)); }
inline double relative(double tolerance, double size) { return tolerance * std::max(1.0, std::abs(size)); }

}  // namespace bw::mip
