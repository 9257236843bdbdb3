// A number as the unevaluated sum of two doubles, which carries about 32 digits (Dekker). Finite values only.
#pragma once

#include <cmath>

namespace bw {

class DoubleDouble {
 public:
  DoubleDouble() = default;
  DoubleDouble(double value) : high_(value) {}

  // Both are exact.
  static DoubleDouble sum(double a, double b) {
    const double high = a + b;
    const double absorbed = high - a;
    return {high, (a - (high - absorbed)) + (b - absorbed)};
  }
  static DoubleDouble product(double a, double b) {
    const double high = a * b;
    return {high, std::fma(a, b, -high)};
  }

  double value() const { return high_; }     // The nearest double.
  double remainder() const { return low_; }  // What that leaves out.

  DoubleDouble operator-() const { return {-high_, -low_}; }
  friend DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble highs = sum(a.high_, b.high_);
    return sum(highs.high_, highs.low_ + (a.low_ + b.low_));
  }
  friend DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }
  friend DoubleDouble operator*(DoubleDouble a, double b) {
    const DoubleDouble main = product(a.high_, b);
    return sum(main.high_, main.low_ + a.low_ * b);
  }
  DoubleDouble& operator+=(DoubleDouble term) { return *this = *this + term; }
  DoubleDouble& operator-=(DoubleDouble term) { return *this = *this - term; }

 private:
  DoubleDouble(double high, double low) : high_(high), low_(low) {}

  double high_ = 0;
  double low_ = 0;
};

}  // namespace bw
