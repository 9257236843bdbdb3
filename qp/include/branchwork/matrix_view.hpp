// Matrices in the caller's own memory. A view owns nothing, and is read only during the call it is given to.
// Any number of threads may share one.
#pragma once

#include <cstddef>
#include <span>

#include "branchwork/basics.hpp"

namespace bw {

/// Entry (i, j) is data[i · row_stride + j · column_stride].
struct MatrixView {
  const double* data = nullptr;
  int rows = 0;
  int columns = 0;
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t column_stride = 0;

  /// Contiguous storage, in C's order and in Fortran's.
  static MatrixView by_rows(const double* data, int rows, int columns) {
    return {data, rows, columns, columns, 1};
  }
  static MatrixView by_columns(const double* data, int rows, int columns) {
    return {data, rows, columns, 1, rows};
  }
};

/// Compressed columns, or compressed rows: line k has the entries [start[k], start[k + 1]), in any order.
/// Repeated entries add up.
struct SparseMatrixView {
  int rows = 0;
  int columns = 0;
  std::span<const int> start = {};
  std::span<const int> index = {};
  std::span<const double> value = {};
  bool by_rows = false;
};

/// A view of a dense Eigen matrix, map or block, or of anything else with those members.
template <class Matrix>
  requires requires(const Matrix& matrix) { matrix.data() + matrix.rowStride() + matrix.colStride(); }
MatrixView view(const Matrix& matrix) {
  return {matrix.data(), static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()), matrix.rowStride(),
          matrix.colStride()};
}

/// A view of a sparse Eigen matrix. Throws Error unless it is compressed.
template <class Matrix>
  requires requires(const Matrix& matrix) { matrix.outerIndexPtr(); }
SparseMatrixView view(const Matrix& matrix) {
  if (!matrix.isCompressed()) throw Error("a sparse matrix must be compressed before it is viewed");
  const auto lines = static_cast<std::size_t>(matrix.outerSize());
  const auto end = static_cast<std::size_t>(matrix.outerIndexPtr()[lines]);
  return {
      static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()), {matrix.outerIndexPtr(), lines + 1},
      {matrix.innerIndexPtr(), end},   {matrix.valuePtr(), end},        Matrix::IsRowMajor != 0};
}

/// The entries of a contiguous Eigen vector, or of anything else with data() and size().
template <class Vector>
std::span<const double> entries(const Vector& vector) {
  if constexpr (requires { vector.innerStride(); }) {
    if (vector.innerStride() != 1) throw Error("a vector must be contiguous");
  }
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

}  // namespace bw
