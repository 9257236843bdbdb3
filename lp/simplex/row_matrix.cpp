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
  if (sum_.size() != a.columns()) sum_ = WorkVector(a.columns());
}

void RowMatrix::toggle(const SparseMatrix& a, int j) {
  const bool active = (active_[j] ^= 1) != 0;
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

std::int64_t RowMatrix::multiply(const WorkVector& y, PackedRow& product, bool all_columns) {
  const int* const end = all_columns ? start_.data() + 1 : active_end_.data();
  const int* const column = column_.data();
  const double* const value = value_.data();
  double* const sum = sum_.value.data();
  int* const out_index = product.index.data();
  double* const out_value = product.value.data();
  int count = 0;
  const auto collect = [&](int j) {
    out_index[count] = j;
    out_value[count] = sum[j];
    count += std::abs(sum[j]) > drop_tolerance;
    sum[j] = 0;
  };

  int entries = 0;
  for (const int i : y.nonzeros()) {
    subtract_sparse(-y[i], column + start_[i], value + start_[i], end[i] - start_[i], sum);
    entries += end[i] - start_[i];
  }
  // Few entries are met again by a second walk, which finds each sum once since it clears them.
  const int n = sum_.size();
  const bool sparse = entries + 4 * y.count < n;
  if (sparse) {
    for (const int i : y.nonzeros()) {
      for (int k = start_[i], last = end[i]; k < last; ++k) collect(column[k]);
    }
  } else {
    for (int j = 0; j < n; ++j) collect(j);
  }
  product.count = count;
  return 6 * y.count + entries + (sparse ? 2 * entries : n);
}

}  // namespace bw::lp
