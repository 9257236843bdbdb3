// The value of a linear row at a point, and how far that may honestly miss the row's sides.
//
// A term of whole numbers is exact, however large, and excuses nothing. A fraction such as 0.1 was rounded
// when it was stored, and its term may be off by that much. Only the terms of continuous variables, which a
// solver computes, make a tolerance relative.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>

#include "core/double_double.hpp"
#include "core/numerics.hpp"

namespace bw {

// Twice the most by which storing a number changes it, relatively, since data are often a product or a sum.
inline constexpr double storage_error = std::numeric_limits<double>::epsilon();

// Whether a datum is taken to be just what the user meant: it is a whole number within the range where all
// are doubles, or a binary fraction too short to have come from rounding.
inline bool is_exact(double datum) {
  constexpr std::uint64_t last_bits = (1 << 12) - 1;
  return (std::bit_cast<std::uint64_t>(datum) & last_bits) == 0 ||
         (std::abs(datum) < 0x1p53 && datum == std::trunc(datum));
}

class RowValue {
 public:
  // `is_whole` says that x is the whole value of an integer variable.
  void add(double coefficient, double x, bool is_whole) {
    const double term = coefficient * x;
    const double size = std::abs(term);
    sum_ += term;
    if (size > largest_plain_product && std::isfinite(term))
      sum_ += DoubleDouble::product(coefficient, x).remainder();
    if (!is_exact(coefficient)) inexact_ += size;
    if (!is_whole) largest_continuous_ = std::max(largest_continuous_, size);
  }

  double value() const { return sum_.value(); }
  double largest_continuous() const { return largest_continuous_; }

  // How far the stored row may lie from the intended one, here, at that side.
  double uncertainty(double side) const {
    return storage_error * (inexact_ + (is_exact(side) ? 0 : std::abs(side)));
  }

  // The distance outside the sides, less twice the uncertainty: a solver may use it once, and then rounds.
  double excess(double lower, double upper) const {
    if (!std::isfinite(value())) return std::numeric_limits<double>::infinity();
    const auto beyond = [&](double side, double way) {
      CompensatedSum difference = sum_;
      difference -= side;
      return way * difference.value() - 2 * uncertainty(side);
    };
    return std::max({0.0, beyond(lower, -1), beyond(upper, 1)});
  }

 private:
  // The rounding of a smaller product is below 10⁻¹⁰, and so not worth keeping.
  static constexpr double largest_plain_product = 1e6;

  CompensatedSum sum_;
  double inexact_ = 0;
  double largest_continuous_ = 0;
};

}  // namespace bw
