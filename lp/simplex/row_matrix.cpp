#include "lp/simplex/row_matrix.hpp"

#include <cmath>
#include <numeric>

#include "lp/lu/triangle.hpp"

namespace bw::lp {

void RowMatrix::load(const SparseMatrix& a) {
  start_.assign(a.rows + 1, 0);
  for (int k = 0; k < a.nonzeros(); ++k) ++start_[a.index[k] + 1];
  std::partial_sum(start_.begin(), start_.end(), start_.begin());
  column_.resize(a.nonzeros());
  value_.resize(a.nonzeros());
  origin_.resize(a.nonzeros());
  place_.resize(a.nonzeros());
  active_end_ = start_;
  for (int j = 0; j < a.columns(); ++j) {
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
      const int place = place_[k] = active_end_[a.index[k]]++;
      column_[place] = j;
      value_[place] = a.value[k];
      origin_[place] = k;
    }
  }
  active_end_ = start_;
  active_.assign(a.columns(), 0);
  active_entries_ = 0;
  if (sum_.size() != a.columns()) sum_ = WorkVector(a.columns());
}

void RowMatrix::toggle(const SparseMatrix& a, int j) {
  const bool active = (active_[j] ^= 1) != 0;
  active_entries_ += active ? a.length(j) : -a.length(j);
  for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
    const int from = place_[k];
    const int to = active ? active_end_[a.index[k]]++ : --active_end_[a.index[k]];
    column_[from] = column_[to];
    value_[from] = value_[to];
    origin_[from] = origin_[to];
    place_[origin_[from]] = from;
    column_[to] = j;
    value_[to] = a.value[k];
    origin_[to] = k;
    place_[k] = to;
  }
}

std::int64_t RowMatrix::multiply(const SparseMatrix& a, const WorkVector& y, PackedRow& product,
                                 bool all_columns) {
  const int* const end = all_columns ? start_.data() + 1 : active_end_.data();
  const int n = sum_.size();
  int entries = 0;
  for (const int i : y.nonzeros()) entries += end[i] - start_[i];
  if (entries + 4 * y.count < n) {
    multiply_sparse(y, end, product);
    return 6 * y.count + 3 * entries;
  }
  // A dot product writes nothing, and so is the faster for each entry, but its loop ends with every column.
  constexpr int loop_end_work = 4;
  const std::int64_t by_rows = 6 * y.count + entries + n;
  const std::int64_t by_columns =
      std::int64_t{all_columns ? a.nonzeros() : active_entries_} * 3 / 4 + loop_end_work * n;
  if (by_columns < by_rows) {
    multiply_by_columns(a, y, all_columns, product);
    return by_columns;
  }
  multiply_by_rows(y, end, product);
  return by_rows;
}

// Lists each sum as it starts. One that cancels is listed again, and then found cleared.
void RowMatrix::multiply_sparse(const WorkVector& y, const int* end, PackedRow& product) {
  constexpr int rows_ahead = 8;  // The rows lie far apart in a large matrix.
  const int* const column = column_.data();
  const double* const value = value_.data();
  double* const sum = sum_.value.data();
  int* const index = product.index.data();
  int listed = 0;
  for (int t = 0; t < y.count; ++t) {
    const int later = start_[y.index[std::min(t + rows_ahead, y.count - 1)]];
    __builtin_prefetch(column + later);
    __builtin_prefetch(value + later);
    const int i = y.index[t];
    const double factor = y[i];
    for (int k = start_[i], last = end[i]; k < last; ++k) {
      const int j = column[k];
      index[listed] = j;
      listed += sum[j] == 0;
      sum[j] += factor * value[k];
    }
  }
  double* const result = product.value.data();
  int count = 0;
  for (int t = 0; t < listed; ++t) {
    const int j = index[t];
    index[count] = j;
    result[count] = sum[j];
    count += std::abs(sum[j]) > drop_tolerance;
    sum[j] = 0;
  }
  product.count = count;
}

void RowMatrix::multiply_by_rows(const WorkVector& y, const int* end, PackedRow& product) {
  double* const sum = sum_.value.data();
  for (const int i : y.nonzeros())
    subtract_sparse(-y[i], column_.data() + start_[i], value_.data() + start_[i], end[i] - start_[i], sum);
  int* const index = product.index.data();
  double* const result = product.value.data();
  int count = 0;
  for (int j = 0, n = sum_.size(); j < n; ++j) {
    index[count] = j;
    result[count] = sum[j];
    count += std::abs(sum[j]) > drop_tolerance;
    sum[j] = 0;
  }
  product.count = count;
}

void RowMatrix::multiply_by_columns(const SparseMatrix& a, const WorkVector& y, bool all_columns,
                                    PackedRow& product) const {
  int count = 0;
  for (int j = 0; j < a.columns(); ++j) {
    if (!all_columns && !active_[j]) continue;
    const double sum =
        dot_sparse(a.index.data() + a.start[j], a.value.data() + a.start[j], a.length(j), y.value.data());
    product.index[count] = j;
    product.value[count] = sum;
    count += std::abs(sum) > drop_tolerance;
  }
  product.count = count;
}

}  // namespace bw::lp
