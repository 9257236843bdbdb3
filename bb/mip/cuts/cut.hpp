#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace bw::mip {

// aᵀx ≤ limit, sorted by variable.
struct Cut {
  std::vector<int> index;
  std::vector<double> value;
  double limit = 0;
  bool is_hidden_row = false;  // It stands for a hidden constraint, rather than for integrality.

  int size() const { return static_cast<int>(index.size()); }
  void add(int j, double coefficient) {
    index.push_back(j);
    value.push_back(coefficient);
  }
  double violation(std::span<const double> x) const {
    double sum = -limit;
    for (std::size_t k = 0; k < index.size(); ++k) sum += value[k] * x[index[k]];
    return sum;
  }
  double norm() const {
    double sum = 0;
    for (const double a : value) sum += a * a;
    return std::sqrt(sum);
  }
};

}  // namespace bw::mip
