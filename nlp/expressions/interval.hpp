// Ranges of values. Rounding is not directed: the ranges only decide signs and monotonicity.
#pragma once

#include <algorithm>
#include <array>

#include "branchwork/basics.hpp"

namespace bw::nlp {

struct Interval {
  double lower = -infinity;
  double upper = infinity;

  bool nonnegative() const { return lower >= 0; }
  bool nonpositive() const { return upper <= 0; }
};

inline Interval between(double a, double b) {
  if (a != a || b != b) return {};
  return {std::min(a, b), std::max(a, b)};
}

inline Interval operator+(Interval a, Interval b) { return between(a.lower + b.lower, a.upper + b.upper); }

inline Interval operator*(Interval a, Interval b) {
  const auto times = [](double s, double t) { return s == 0 || t == 0 ? 0 : s * t; };
  const std::array corners = {times(a.lower, b.lower), times(a.lower, b.upper), times(a.upper, b.lower),
                              times(a.upper, b.upper)};
  return {std::ranges::min(corners), std::ranges::max(corners)};
}

inline Interval operator*(double factor, Interval a) { return Interval{factor, factor} * a; }

inline Interval magnitude(Interval a) {
  return {std::max({0.0, a.lower, -a.upper}), std::max(-a.lower, a.upper)};
}

inline Interval reciprocal(Interval a) {
  if (a.nonnegative()) return {a.upper == 0 ? infinity : 1 / a.upper, a.lower == 0 ? infinity : 1 / a.lower};
  if (a.nonpositive()) return {a.upper == 0 ? -infinity : 1 / a.upper, 1 / a.lower};
  return {};
}

}  // namespace bw::nlp
