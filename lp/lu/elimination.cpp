#include "lp/lu/elimination.hpp"

namespace bw::lp {

std::int64_t Elimination::run(const SparseMatrix& a, std::span<int> basic, double threshold,
                              Triangles& factors, std::vector<int>& ejected) {
  const int m = a.rows;
  factors_ = &factors;
  factors.order.row.clear();
  factors.order.slot.resize(m);
  factors.lower.reset(m);
  factors.upper.reset(m);
  factors.inverse_pivot.resize(m);
  kernel_upper_.reset(m);

  load(a, basic);
  factors.unit_columns = static_cast<int>(factors.order.row.size());
  pivot_singletons();
  singletons_ = static_cast<int>(factors.order.row.size());
  if (singletons_ < m) pivot_kernel(threshold);

  // L⁻¹ leaves the unit column of a row without a pivot as it is, so that column can simply come last.
  ejected.clear();
  for (int c = 0, i = 0; c < m; ++c) {
    if (row_of_[c] >= 0) continue;
    while (column_of_[i] >= 0) ++i;
    ejected.push_back(basic[c]);
    basic[c] = a.columns() + i;
    record_pivot(i, c, -1);
  }
  gather_upper(a, basic);

  stack_.assign(basic.begin(), basic.end());
  for (int i = 0; i < m; ++i) basic[i] = stack_[column_of_[i]];
  return work_ + 30 * m + 10 * (factors.lower.size() + factors.upper.size());
}

void Elimination::record_pivot(int row, int column, double value) {
  row_of_[column] = row;
  column_of_[row] = column;
  factors_->order.append(row);
  factors_->inverse_pivot[row] = 1 / value;
}

void Elimination::load(const SparseMatrix& a, std::span<const int> basic) {
  const int m = a.rows;
  const int n = a.columns();
  row_of_.assign(m, -1);
  column_of_.assign(m, -1);
  int entries = 0;
  for (int c = 0; c < m; ++c) {
    if (basic[c] < n) {
      entries += a.length(basic[c]);
    } else if (column_of_[basic[c] - n] < 0) {
      record_pivot(basic[c] - n, c, -1);
    }
  }
  columns_.range.assign(m, {});
  columns_.resize(entries);
  int next = 0;
  for (int c = 0; c < m; ++c) {
    const int j = basic[c];
    if (j >= n) continue;
    const int begin = next;
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
      columns_.index[next] = a.index[k];
      columns_.value[next] = a.value[k];
      next += column_of_[a.index[k]] < 0;
    }
    columns_.range[c] = {begin, next};
  }
  rows_.transpose(columns_, 0);
  column_count_.resize(m);
  row_count_.resize(m);
  for (int k = 0; k < m; ++k) {
    column_count_[k] = columns_.range[k].end - columns_.range[k].begin;
    row_count_[k] = rows_.range[k].end - rows_.range[k].begin;
  }
  work_ = 3 * entries + 10 * next;
}

// A singleton column changes the counts of columns only, and a singleton row those of rows, so one
// pass over each finds them all.
void Elimination::pivot_singletons() {
  const int m = static_cast<int>(row_of_.size());
  stack_.clear();
  for (int c = 0; c < m; ++c) {
    if (column_count_[c] == 1) stack_.push_back(c);
  }
  for (std::size_t next = 0; next < stack_.size(); ++next) {
    const int c = stack_[next];
    if (column_count_[c] != 1) continue;
    int k = columns_.range[c].begin;
    while (column_of_[columns_.index[k]] >= 0) ++k;
    if (std::abs(columns_.value[k]) < ActiveMatrix::smallest_pivot) continue;
    const int i = columns_.index[k];
    record_pivot(i, c, columns_.value[k]);
    for (int p = rows_.range[i].begin; p < rows_.range[i].end; ++p) {
      if (--column_count_[rows_.index[p]] == 1) stack_.push_back(rows_.index[p]);
    }
  }

  factors_->outside_lower = static_cast<int>(factors_->order.row.size());
  Lines& lower = factors_->lower;
  stack_.clear();
  for (int i = 0; i < m; ++i) {
    if (row_count_[i] == 1 && column_of_[i] < 0) stack_.push_back(i);
  }
  for (std::size_t next = 0; next < stack_.size(); ++next) {
    const int i = stack_[next];
    if (row_count_[i] != 1) continue;
    int p = rows_.range[i].begin;
    while (row_of_[rows_.index[p]] >= 0) ++p;
    const double pivot = rows_.value[p];
    if (std::abs(pivot) < ActiveMatrix::smallest_pivot) continue;
    const int c = rows_.index[p];
    record_pivot(i, c, pivot);
    const int begin = lower.size();
    for (int k = columns_.range[c].begin; k < columns_.range[c].end; ++k) {
      const int other = columns_.index[k];
      if (column_of_[other] >= 0) continue;
      lower.push(other, columns_.value[k] / pivot);
      if (--row_count_[other] == 1) stack_.push_back(other);
    }
    lower.range[i] = {begin, lower.size()};
  }
}

void Elimination::pivot_kernel(double threshold) {
  const int m = static_cast<int>(row_of_.size());
  kernel_rows_.clear();
  kernel_columns_.clear();
  local_.resize(m);
  for (int k = 0; k < m; ++k) {
    if (column_of_[k] < 0) kernel_rows_.push_back(k);
    local_[k] = row_of_[k] < 0 ? static_cast<int>(kernel_columns_.size()) : -1;
    if (row_of_[k] < 0) kernel_columns_.push_back(k);
  }
  kernel_by_row_.reset(0);
  for (const int i : kernel_rows_) {
    const int begin = kernel_by_row_.size();
    for (int p = rows_.range[i].begin; p < rows_.range[i].end; ++p) {
      if (local_[rows_.index[p]] >= 0) kernel_by_row_.push(local_[rows_.index[p]], rows_.value[p]);
    }
    kernel_by_row_.range.push_back({begin, kernel_by_row_.size()});
  }
  kernel_.load(kernel_by_row_);

  // A large kernel fills up within a small share of its remaining pivots, and the dense kernels gain most on
  // it.
  const auto dense_share = [](int order) { return order < 100 ? 0.6 : order < 400 ? 0.4 : 0.25; };
  Lines& lower = factors_->lower;
  for (int left = static_cast<int>(kernel_rows_.size()); left > 0; --left) {
    if (left > 3 && static_cast<double>(kernel_.nonzeros()) > dense_share(left) * left * left) {
      pivot_dense();
      break;
    }
    const ActiveMatrix::Pivot pivot = kernel_.find_pivot(threshold);
    if (pivot.row < 0) break;
    const int row = kernel_rows_[pivot.row];
    record_pivot(row, kernel_columns_[pivot.column], kernel_.eliminate(pivot));
    lower.range[row].begin = lower.size();
    for (const auto [i, value] : kernel_.multipliers()) lower.push(kernel_rows_[i], value);
    lower.range[row].end = lower.size();
    kernel_upper_.range[row].begin = kernel_upper_.size();
    for (const auto [j, value] : kernel_.pivot_row()) kernel_upper_.push(kernel_columns_[j], value);
    kernel_upper_.range[row].end = kernel_upper_.size();
  }
  work_ += kernel_.work();
}

void Elimination::pivot_dense() {
  const Lines& active = kernel_.columns();
  dense_rows_.clear();
  dense_columns_.clear();
  for (int k = 0; k < static_cast<int>(kernel_rows_.size()); ++k) {
    local_[k] = static_cast<int>(dense_rows_.size());
    if (column_of_[kernel_rows_[k]] < 0) dense_rows_.push_back(kernel_rows_[k]);
    if (row_of_[kernel_columns_[k]] < 0) dense_columns_.push_back(k);
  }
  const auto length = [&](int j) { return std::pair(active.range[j].end - active.range[j].begin, j); };
  std::ranges::sort(dense_columns_, {}, length);
  const int size = static_cast<int>(dense_rows_.size());
  dense_.reset(size, size);
  for (int j = 0; j < size; ++j) {
    const auto [begin, end] = active.range[dense_columns_[j]];
    for (int k = begin; k < end; ++k) dense_.column(j)[local_[active.index[k]]] = active.value[k];
  }
  const int rank = dense_.factorize(ActiveMatrix::smallest_pivot);
  work_ += dense_.work() + 2 * std::int64_t{size} * size;

  const auto row_at = [&](int i) { return dense_rows_[dense_.row_order()[i]]; };
  const auto column_at = [&](int j) { return kernel_columns_[dense_columns_[dense_.column_order()[j]]]; };
  Lines& lower = factors_->lower;
  for (int k = 0; k < rank; ++k) {
    const int row = row_at(k);
    const double* const column = dense_.column(k);
    record_pivot(row, column_at(k), column[k]);
    lower.range[row].begin = lower.size();
    for (int i = k + 1; i < size; ++i) {
      if (std::abs(column[i]) > drop_tolerance) lower.push(row_at(i), column[i]);
    }
    lower.range[row].end = lower.size();
    kernel_upper_.range[row].begin = kernel_upper_.size();
    for (int j = k + 1; j < rank; ++j) {
      const double entry = dense_.column(j)[k];
      if (std::abs(entry) > drop_tolerance) kernel_upper_.push(column_at(j), entry);
    }
    kernel_upper_.range[row].end = kernel_upper_.size();
  }
}

// A column of U holds its own entries in the rows of earlier singletons, which elimination left as they
// were, and what the kernel made of the others.
void Elimination::gather_upper(const SparseMatrix& a, std::span<const int> basic) {
  rows_.transpose(kernel_upper_, 0);
  Lines& upper = factors_->upper;
  const PivotOrder& order = factors_->order;
  for (const int row : order.row) {
    const int c = column_of_[row];
    const int j = basic[c];
    if (j >= a.columns()) continue;
    const int earlier = std::min(singletons_, order.slot[row]);
    const int begin = upper.size();
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
      if (order.slot[a.index[k]] < earlier) upper.push(a.index[k], a.value[k]);
    }
    for (int k = rows_.range[c].begin; k < rows_.range[c].end; ++k)
      upper.push(rows_.index[k], rows_.value[k]);
    upper.range[row] = {begin, upper.size()};
  }
}

}  // namespace bw::lp
