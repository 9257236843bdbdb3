#include "core/linalg/dense_lu.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/kernels/blocks.hpp"

namespace bw::linalg {
namespace {

// A wider panel makes better products, but is itself eliminated at the speed of the memory.
constexpr int lu_panel_width = 48;

}  // namespace

void DenseLu::reset(int rows, int columns) {
  rows_ = rows;
  live_columns_ = columns;
  entries_.assign(static_cast<std::size_t>(rows) * columns, 0);
  row_order_.resize(rows);
  column_order_.resize(columns);
  std::iota(row_order_.begin(), row_order_.end(), 0);
  std::iota(column_order_.begin(), column_order_.end(), 0);
  swapped_with_.resize(rows);
}

int DenseLu::factorize(double smallest_pivot) {
  work_ = 0;
  int rank = 0;
  while (rank < std::min(rows_, live_columns_)) {
    const int first = rank;
    rank = factorize_panel(first, smallest_pivot);
    for (int j = 0; j < first; ++j) {
      for (int k = first; k < rank; ++k) std::swap(column(j)[k], column(j)[swapped_with_[k]]);
    }
    if (rank < rows_) update_later_columns(first, rank);
    // The products run at 16 multiplications a unit, and the panel and its rows of U at two.
    const std::int64_t width = rank - first;
    const std::int64_t height = rows_ - first;
    const std::int64_t later = live_columns_ - rank;
    work_ += width * (height * later / 16 + (height + later) * (width / 4 + 3) + first);
  }
  return rank;
}

// The swaps and the unit triangle of the pivots [first, end), on one column.
void DenseLu::apply_pivots(int first, int end, double* target) {
  for (int k = first; k < end; ++k) std::swap(target[k], target[swapped_with_[k]]);
  for (int k = first; k < end; ++k) {
    const double factor = target[k];
    if (factor == 0) continue;
    const double* const multipliers = column(k);
    for (int i = k + 1; i < end; ++i) target[i] -= factor * multipliers[i];
  }
}

// It looks left, so that a dependent column can change places with one that is still untouched. Returns the
// end of the panel.
int DenseLu::factorize_panel(int first, double smallest_pivot) {
  const kernels::BlockTable& simd = kernels::block_table();
  int done = first;
  while (done < std::min({first + lu_panel_width, rows_, live_columns_})) {
    double* const target = column(done);
    apply_pivots(first, done, target);
    simd.subtract_columns(column(first) + done, rows_, rows_ - done, done - first, target + first,
                          target + done);
    int best = done;
    for (int i = done + 1; i < rows_; ++i) {
      if (std::abs(target[i]) > std::abs(target[best])) best = i;
    }
    if (!(std::abs(target[best]) >= smallest_pivot)) {
      --live_columns_;
      if (done < live_columns_) std::copy_n(column(live_columns_), rows_, target);
      std::swap(column_order_[done], column_order_[live_columns_]);
      continue;
    }
    swapped_with_[done] = best;
    std::swap(row_order_[done], row_order_[best]);
    for (int j = first; j <= done; ++j) std::swap(column(j)[done], column(j)[best]);
    const double inverse = 1 / target[done];
    for (int i = done + 1; i < rows_; ++i) target[i] *= inverse;
    ++done;
  }
  return done;
}

void DenseLu::update_later_columns(int first, int end) {
  for (int begin = end; begin < live_columns_; begin += kernels::widest_block) {
    const int count = std::min(kernels::widest_block, live_columns_ - begin);
    for (int j = begin; j < begin + count; ++j) apply_pivots(first, end, column(j));
    scratch_.resize(std::size_t{lu_panel_width} * (kernels::widest_block + kernels::row_granule));
    kernels::block_table().subtract_product({.rows = rows_ - end,
                                             .columns = count,
                                             .depth = end - first,
                                             .a = column(first) + end,
                                             .a_stride = rows_,
                                             .b = column(begin) + first,
                                             .b_stride = 1,
                                             .b_row_stride = rows_,
                                             .c = column(begin) + end,
                                             .c_stride = rows_},
                                            scratch_.data());
  }
}

}  // namespace bw::linalg
