#pragma once

#include <span>
#include <vector>

namespace bw {

struct Triplet {
  int row;
  int column;
  double value;
};

// Compressed sparse columns. A matrix by rows is held as its transpose.
struct SparseMatrix {
  int rows = 0;
  std::vector<int> start = {0};  // Column j is [start[j], start[j + 1]).
  std::vector<int> index = {};
  std::vector<double> value = {};

  // Adds up repeated entries, drops zeros, and sorts each column.
  static SparseMatrix from_triplets(int rows, int columns, std::span<const Triplet> entries);

  int columns() const { return static_cast<int>(start.size()) - 1; }
  int nonzeros() const { return start.back(); }
  int length(int j) const { return start[j + 1] - start[j]; }
  std::span<const int> indices(int j) const { return {index.data() + start[j], index.data() + start[j + 1]}; }
  std::span<const double> values(int j) const {
    return {value.data() + start[j], value.data() + start[j + 1]};
  }

  // Column j times a dense vector.
  double dot(int j, std::span<const double> dense) const {
    double sum = 0;
    for (int k = start[j]; k < start[j + 1]; ++k) sum += value[k] * dense[index[k]];
    return sum;
  }
  // dense += factor · column j
  void add_column_to(int j, double factor, std::span<double> dense) const {
    for (int k = start[j]; k < start[j + 1]; ++k) dense[index[k]] += factor * value[k];
  }

  void reserve(std::size_t columns, std::size_t nonzeros);
  void append_column(std::span<const int> indices, std::span<const double> values);
  SparseMatrix transposed() const;  // Its columns come out sorted.
};

}  // namespace bw
