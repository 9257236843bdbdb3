#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace bw::mip {

// Adds up sparse vectors in time proportional to their entries.
class SparseSum {
 public:
  explicit SparseSum(int size = 0) : values_(size), present_(size) {}

  void add(int index, double value) {
    if (!present_[index]) {
      present_[index] = 1;
      indices_.push_back(index);
    }
    values_[index] += value;
  }
  void add(std::span<const int> indices, std::span<const double> values, double factor) {
    for (std::size_t k = 0; k < indices.size(); ++k) add(indices[k], factor * values[k]);
  }
  void cancel(int index) { values_[index] = 0; }
  void clear() {
    for (const int index : indices_) {
      values_[index] = 0;
      present_[index] = 0;
    }
    indices_.clear();
  }

  // In order of first appearance; some may have cancelled to zero.
  std::span<const int> indices() const { return indices_; }
  double operator[](int index) const { return values_[index]; }

 private:
  std::vector<double> values_;
  std::vector<std::uint8_t> present_;
  std::vector<int> indices_;
};

}  // namespace bw::mip
