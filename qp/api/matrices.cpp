#include "qp/api/matrices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "qp/api/input.hpp"

namespace bw::qp {
namespace {

// Mirrored entries may differ by this share of the largest entry in their two columns, as those of a
// computed AᵀDA do.
constexpr double symmetry_tolerance = 1e-10;

void check_shape(std::string_view name, int rows, int columns) {
  if (rows < 0 || columns < 0) throw Error(fmt::format("{} is {} by {}", name, rows, columns));
}

void add_entry(std::string_view name, const Triplet& entry, int base, std::vector<Triplet>& entries) {
  if (!std::isfinite(entry.value))
    throw Error(fmt::format("{}({}, {}) is {}", name, entry.row + base, entry.column + base, entry.value));
  if (entry.value != 0) entries.push_back(entry);
}

double entry_at(const SparseMatrix& matrix, int i, int j) {
  const std::span<const int> rows = matrix.indices(j);
  const auto found = std::ranges::lower_bound(rows, i);
  return found != rows.end() && *found == i ? matrix.values(j)[found - rows.begin()] : 0;
}

bool is_triangle(const SparseMatrix& matrix) {
  bool has_upper = false;
  bool has_lower = false;
  for (int j = 0; j < matrix.columns(); ++j) {
    if (matrix.length(j) == 0) continue;
    has_upper |= matrix.indices(j).front() < j;
    has_lower |= matrix.indices(j).back() > j;
  }
  return !has_upper || !has_lower;
}

void check_symmetry(const SparseMatrix& h, int base) {
  std::vector<double> largest(h.columns());
  for (int j = 0; j < h.columns(); ++j) {
    for (const double value : h.values(j)) largest[j] = std::max(largest[j], std::abs(value));
  }
  for (int j = 0; j < h.columns(); ++j) {
    for (int e = h.start[j]; e < h.start[j + 1]; ++e) {
      const int i = h.index[e];
      const double mirrored = entry_at(h, j, i);
      if (std::abs(h.value[e] - mirrored) <= symmetry_tolerance * std::max(largest[i], largest[j])) continue;
      throw Error(fmt::format(
          "hessian({0}, {1}) is {2} but hessian({1}, {0}) is {3}: give one triangle or a symmetric matrix",
          i + base, j + base, h.value[e], mirrored));
    }
  }
}

}  // namespace

std::vector<Triplet> read_entries(std::string_view name, const MatrixView& matrix, int base) {
  check_shape(name, matrix.rows, matrix.columns);
  if (matrix.data == nullptr && matrix.rows > 0 && matrix.columns > 0)
    throw Error(fmt::format("{} has no data", name));
  std::vector<Triplet> entries;
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.columns; ++j)
      add_entry(name, {i, j, matrix.data[i * matrix.row_stride + j * matrix.column_stride]}, base, entries);
  }
  return entries;
}

std::vector<Triplet> read_entries(std::string_view name, const SparseMatrixView& matrix) {
  check_shape(name, matrix.rows, matrix.columns);
  if (matrix.rows == 0 && matrix.start.empty()) return {};
  const int lines = matrix.by_rows ? matrix.rows : matrix.columns;
  const int length = matrix.by_rows ? matrix.columns : matrix.rows;
  check_size(fmt::format("{}.start", name), matrix.start.size(), static_cast<std::size_t>(lines) + 1);
  if (matrix.start[0] < 0 || !std::ranges::is_sorted(matrix.start) ||
      matrix.start.back() > std::min(std::ssize(matrix.index), std::ssize(matrix.value)))
    throw Error(fmt::format("{}.start must rise, and stay within index and value", name));
  std::vector<Triplet> entries;
  for (int line = 0; line < lines; ++line) {
    for (int e = matrix.start[line]; e < matrix.start[line + 1]; ++e) {
      const int index = matrix.index[e];
      if (index < 0 || index >= length)
        throw Error(fmt::format("{}.index[{}] is {}, outside [0, {})", name, e, index, length));
      add_entry(name, {matrix.by_rows ? line : index, matrix.by_rows ? index : line, matrix.value[e]}, 0,
                entries);
    }
  }
  return entries;
}

SparseMatrix symmetric_hessian(const SparseMatrix& given, int base) {
  const bool has_both = !is_triangle(given);
  if (has_both) check_symmetry(given, base);
  std::vector<Triplet> entries;
  for (int j = 0; j < given.columns(); ++j) {
    for (int e = given.start[j]; e < given.start[j + 1]; ++e) {
      const int i = given.index[e];
      const double share = has_both && i != j ? given.value[e] / 2 : given.value[e];
      entries.push_back({i, j, share});
      if (i != j) entries.push_back({j, i, share});
    }
  }
  return SparseMatrix::from_triplets(given.rows, given.columns(), entries);
}

SparseMatrix hessian_of_factor(const SparseMatrix& factor, int base) {
  const int n = factor.columns();
  const SparseMatrix rows = factor.transposed();
  std::vector<Triplet> entries;
  std::vector<double> column(n);
  for (int j = 0; j < n; ++j) {
    if (factor.length(j) > 0 && factor.indices(j).back() > j) {
      throw Error(fmt::format("factor({}, {}) is {}, but a Hessian's factor must be zero below its diagonal",
                              factor.indices(j).back() + base, j + base, factor.values(j).back()));
    }
    for (int e = factor.start[j]; e < factor.start[j + 1]; ++e)
      rows.add_column_to(factor.index[e], factor.value[e], column);
    for (const int row : factor.indices(j)) {
      for (const int i : rows.indices(row)) {
        if (column[i] != 0) entries.push_back({i, j, column[i]});
        column[i] = 0;
      }
    }
  }
  return SparseMatrix::from_triplets(n, n, entries);
}

}  // namespace bw::qp
