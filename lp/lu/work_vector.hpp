#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace bw::lp {

// A dense vector with a list of the places where it is not zero, each listed once.
struct WorkVector {
  // Stands for a listed entry that has cancelled, so that it is not listed again.
  static constexpr double cancelled = 1e-100;

  std::vector<double> value;
  std::vector<int> index;  // The first `count` are in use.
  int count = 0;

  WorkVector() = default;
  explicit WorkVector(int size) : value(size), index(size + 1) {}

  int size() const { return static_cast<int>(value.size()); }
  std::span<const int> nonzeros() const { return {index.data(), static_cast<std::size_t>(count)}; }
  double operator[](int i) const { return value[i]; }

  void clear() {
    if (4 * count > size()) {
      std::ranges::fill(value, 0.0);
    } else {
      for (const int i : nonzeros()) value[i] = 0;
    }
    count = 0;
  }
  void add(int i, double term) {
    const double before = value[i];
    const double after = before + term;
    index[count] = i;
    count += before == 0;
    value[i] = after == 0 ? cancelled : after;
  }
  // Makes the list anew, after `value` was written directly.
  void reindex() {
    int found = 0;
    for (int i = 0, end = size(); i < end; ++i) {
      index[found] = i;
      found += value[i] != 0;
    }
    count = found;
  }
  void assign(const WorkVector& other) {
    clear();
    count = other.count;
    std::copy_n(other.index.begin(), count, index.begin());
    for (const int i : nonzeros()) value[i] = other.value[i];
  }
  double squared_norm() const {
    double sum = 0;
    for (const int i : nonzeros()) sum += value[i] * value[i];
    return sum;
  }
};

}  // namespace bw::lp
