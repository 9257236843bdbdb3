#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace bw::nlp {

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline double largest_magnitude(std::span<const double> a) {
  double largest = 0;
  for (const double entry : a) largest = std::max(largest, std::abs(entry));
  return largest;
}

// to += factor · from
inline void add_scaled(double factor, std::span<const double> from, std::span<double> to) {
  for (std::size_t k = 0; k < from.size(); ++k) to[k] += factor * from[k];
}

inline double distance_outside(double value, double lower, double upper) {
  return std::max({0.0, lower - value, value - upper});
}

}  // namespace bw::nlp
