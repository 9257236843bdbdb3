#include "core/sparse_matrix.hpp"

#include <numeric>

#include "core/scatter.hpp"

namespace bw {

SparseMatrix SparseMatrix::from_triplets(int rows, int columns, std::span<const Triplet> entries) {
  // Bucket by row and transpose: that sorts each column and brings repeated entries together.
  SparseMatrix by_row{columns, std::vector<int>(rows + 1), std::vector<int>(entries.size()),
                      std::vector<double>(entries.size())};
  for (const Triplet& entry : entries) ++by_row.start[entry.row + 1];
  std::partial_sum(by_row.start.begin(), by_row.start.end(), by_row.start.begin());
  std::vector<int> next = by_row.start;
  for (const Triplet& entry : entries) {
    by_row.index[next[entry.row]] = entry.column;
    by_row.value[next[entry.row]++] = entry.value;
  }

  SparseMatrix matrix = by_row.transposed();
  int kept = 0;
  for (int j = 0, k = 0; j < columns; ++j) {
    const int end = matrix.start[j + 1];
    while (k < end) {
      const int row = matrix.index[k];
      double sum = 0;
      for (; k < end && matrix.index[k] == row; ++k) sum += matrix.value[k];
      if (sum == 0) continue;
      matrix.index[kept] = row;
      matrix.value[kept++] = sum;
    }
    matrix.start[j + 1] = kept;
  }
  matrix.index.resize(kept);
  matrix.value.resize(kept);
  return matrix;
}

void SparseMatrix::reserve(std::size_t columns, std::size_t nonzeros) {
  start.reserve(columns + 1);
  index.reserve(nonzeros);
  value.reserve(nonzeros);
}

void SparseMatrix::append_column(std::span<const int> indices, std::span<const double> values) {
  index.insert(index.end(), indices.begin(), indices.end());
  value.insert(value.end(), values.begin(), values.end());
  start.push_back(static_cast<int>(index.size()));
}

SparseMatrix SparseMatrix::transposed() const {
  SparseMatrix result{columns(), std::vector<int>(rows + 1), std::vector<int>(nonzeros()),
                      std::vector<double>(nonzeros())};
  for (int k = 0; k < nonzeros(); ++k) ++result.start[index[k] + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  std::vector<int> next = result.start;
  const auto generate = [&](const auto& emit) {
    for (int j = 0; j < columns(); ++j) {
      for (int k = start[j]; k < start[j + 1]; ++k) emit(Triplet{index[k], j, value[k]});
    }
  };
  scatter_by_row(nonzeros(), rows, generate, [&](const Triplet& entry) {
    result.index[next[entry.row]] = entry.column;
    result.value[next[entry.row]++] = entry.value;
  });
  return result;
}

}  // namespace bw
