#pragma once

#include <cstdint>

namespace bw {

// A sum that carries its own rounding error (Knuth's two-sum), so that large terms may cancel.
class CompensatedSum {
 public:
  CompensatedSum() = default;
  explicit CompensatedSum(double initial) : sum_(initial) {}

  CompensatedSum& operator+=(double term) {
    const double sum = sum_ + term;
    const double absorbed = sum - sum_;
    error_ += (sum_ - (sum - absorbed)) + (term - absorbed);
    sum_ = sum;
    return *this;
  }
  CompensatedSum& operator-=(double term) { return *this += -term; }
  // An infinite term leaves no meaningful error.
  double value() const { return error_ == error_ ? sum_ + error_ : sum_; }

 private:
  double sum_ = 0;
  double error_ = 0;
};

// SplitMix64. Unlike the standard distributions, it gives the same numbers on every platform.
class Random {
 public:
  explicit Random(std::uint64_t seed = 0) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }  // In [0, 1).
  double uniform(double lowest, double highest) { return lowest + (highest - lowest) * uniform(); }
  int below(int count) {
    return static_cast<int>(((bits() >> 32) * static_cast<std::uint64_t>(count)) >> 32);
  }
  int between(int lowest, int highest) { return lowest + below(highest - lowest + 1); }

 private:
  std::uint64_t state_;
};

}  // namespace bw
