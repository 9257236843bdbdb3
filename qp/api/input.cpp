#include "qp/api/input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace bw::qp {
namespace {

class Entries {
 public:
  Entries(std::string_view name, bool upper_only) : name_(name), upper_only_(upper_only) {}

  std::vector<Triplet> read(const MatrixView& matrix) {
    check_shape(matrix.rows, matrix.columns);
    if (matrix.data == nullptr && matrix.rows > 0 && matrix.columns > 0)
      throw Error(fmt::format("{} has no data", name_));
    for (int i = 0; i < matrix.rows; ++i) {
      for (int j = upper_only_ ? i : 0; j < matrix.columns; ++j)
        add(i, j, matrix.data[i * matrix.row_stride + j * matrix.column_stride]);
    }
    return std::move(entries_);
  }

  std::vector<Triplet> read(const SparseMatrixView& matrix) {
    check_shape(matrix.rows, matrix.columns);
    if (matrix.rows == 0 && matrix.start.empty()) return {};
    const int lines = matrix.by_rows ? matrix.rows : matrix.columns;
    const int length = matrix.by_rows ? matrix.columns : matrix.rows;
    check_size(fmt::format("{}.start", name_), matrix.start.size(), static_cast<std::size_t>(lines) + 1);
    if (matrix.start[0] < 0 || !std::ranges::is_sorted(matrix.start) ||
        matrix.start.back() > std::min(std::ssize(matrix.index), std::ssize(matrix.value)))
      throw Error(fmt::format("{}.start must rise, and stay within index and value", name_));
    for (int line = 0; line < lines; ++line) {
      for (int e = matrix.start[line]; e < matrix.start[line + 1]; ++e) {
        const int index = matrix.index[e];
        if (index < 0 || index >= length)
          throw Error(fmt::format("{}.index[{}] is {}, outside [0, {})", name_, e, index, length));
        add(matrix.by_rows ? line : index, matrix.by_rows ? index : line, matrix.value[e]);
      }
    }
    return std::move(entries_);
  }

 private:
  void check_shape(int rows, int columns) const {
    if (rows < 0 || columns < 0) throw Error(fmt::format("{} is {} by {}", name_, rows, columns));
  }
  void add(int i, int j, double value) {
    if (value == 0 || (upper_only_ && i > j)) return;
    if (!std::isfinite(value)) throw Error(fmt::format("{}({}, {}) is {}", name_, i, j, value));
    entries_.push_back({i, j, value});
  }

  std::string_view name_;
  bool upper_only_;
  std::vector<Triplet> entries_;
};

SparseMatrix gram(const SparseMatrix& factor) {
  const int n = factor.columns();
  const SparseMatrix rows = factor.transposed();
  std::vector<Triplet> entries;
  std::vector<double> column(n);
  for (int j = 0; j < n; ++j) {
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

template <class Matrix>
SparseMatrix read_hessian(const Qp<Matrix>& qp) {
  const int n = qp.variables;
  const Matrix& h = qp.hessian;
  const bool is_factor = qp.hessian_form == HessianForm::factor;
  if (h.rows > 0 && qp.hessian_product) throw Error("give hessian or hessian_product, not both");
  if (h.rows > 0 && (h.columns > n || (is_factor ? h.rows > h.columns : h.rows != h.columns))) {
    throw Error(fmt::format("hessian is {} by {}, but must be {}, with at most {} columns", h.rows, h.columns,
                            is_factor ? "no taller than wide" : "square", n));
  }
  std::vector<Triplet> entries = Entries("hessian", true).read(h);
  if (is_factor) return gram(SparseMatrix::from_triplets(h.rows, n, entries));
  for (std::size_t e = 0, count = entries.size(); e < count; ++e) {
    const Triplet entry = entries[e];
    if (entry.row != entry.column) entries.push_back({entry.column, entry.row, entry.value});
  }
  return SparseMatrix::from_triplets(n, n, entries);
}

void append_bounds(std::string_view kind, std::span<const double> lower, std::span<const double> upper,
                   int count, double infinite_bound, Problem& problem) {
  if (!lower.empty()) check_size(fmt::format("the list of lower bounds on {}s", kind), lower.size(), count);
  if (!upper.empty()) check_size(fmt::format("the list of upper bounds on {}s", kind), upper.size(), count);
  for (int k = 0; k < count; ++k) {
    problem.lower.push_back(lower.empty() ? -infinity : lower[k]);
    problem.upper.push_back(upper.empty() ? infinity : upper[k]);
    check_bounds(kind, k, infinite_bound, problem.lower.back(), problem.upper.back());
  }
}

template <class Matrix>
Problem convert(const Qp<Matrix>& qp, double infinite_bound) {
  const int n = qp.variables;
  if (n < 0) throw Error(fmt::format("the number of variables is {}", n));
  if (qp.a.rows > 0 && qp.a.columns != n)
    throw Error(fmt::format("a has {} columns for {} variables", qp.a.columns, n));
  check_vector("cost", qp.cost, n);
  Problem problem;
  problem.a = SparseMatrix::from_triplets(qp.a.rows, n, Entries("a", false).read(qp.a));
  problem.hessian = read_hessian(qp);
  problem.cost.assign(qp.cost.begin(), qp.cost.end());
  problem.cost.resize(n);
  problem.integer.resize(n);
  append_bounds("variable", qp.lower, qp.upper, n, infinite_bound, problem);
  append_bounds("row", qp.row_lower, qp.row_upper, qp.a.rows, infinite_bound, problem);
  if (!qp.elastic_weights.empty())
    check_size("elastic_weights", qp.elastic_weights.size(), problem.lower.size());
  for (std::size_t k = 0; k < qp.elastic_weights.size(); ++k) {
    if (!(qp.elastic_weights[k] >= 0))
      throw Error(
          fmt::format("elastic_weights[{}] is {}, but must not be negative", k, qp.elastic_weights[k]));
  }
  return problem;
}

}  // namespace

Problem to_problem(const DenseQp& qp, double infinite_bound) { return convert(qp, infinite_bound); }
Problem to_problem(const SparseQp& qp, double infinite_bound) { return convert(qp, infinite_bound); }

void check_size(std::string_view name, std::size_t size, std::size_t expected) {
  if (size != expected) throw Error(fmt::format("{} has {} entries, not {}", name, size, expected));
}

void check_vector(std::string_view name, std::span<const double> values, std::size_t size) {
  if (!values.empty()) check_size(name, values.size(), size);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!std::isfinite(values[k])) throw Error(fmt::format("{}[{}] is {}", name, k, values[k]));
  }
}

void check_bounds(std::string_view kind, int index, double infinite_bound, double& lower, double& upper) {
  if (!(lower <= upper) || lower >= infinite_bound || upper <= -infinite_bound)
    throw Error(
        fmt::format("{} {} has the bounds [{}, {}], which no finite value meets", kind, index, lower, upper));
  if (lower <= -infinite_bound) lower = -infinity;
  if (upper >= infinite_bound) upper = infinity;
}

HessianProduct checked(const HessianProduct& product) {
  if (!product) return {};
  return [&product](std::span<const double> x, std::span<double> hx) {
    if (!product(x, hx)) return false;
    check_vector("the Hessian's product", hx, hx.size());
    return true;
  };
}

}  // namespace bw::qp
