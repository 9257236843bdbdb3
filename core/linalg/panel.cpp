#include "core/linalg/panel.hpp"

#include <algorithm>
#include <cmath>

#include "core/kernels/blocks.hpp"

namespace bw::linalg {
namespace {

constexpr int leaf_columns = 12;  // Narrower products would not repay their packing.

// A pivot below this share of its terms, which may be thousands, is rounding error alone. Its replacement is
// large enough to keep the errors in its column from growing, and small enough for iterative refinement to
// remove.
constexpr double lost_pivot = 1e-13;
constexpr double replaced_pivot = 1e-11;

int middle_column(int first, int end) {
  const int leaves = (end - first + leaf_columns - 1) / leaf_columns;
  return first + leaves / 2 * leaf_columns;
}

// The columns [first, end), down to the row before `height`, one by one.
int eliminate_columns(const DensePanel& panel, int first, int end, int height, const PivotChecks& checks) {
  int replaced = 0;
  for (int j = first; j < end; ++j) {
    double* const column = panel.column(j);
    double magnitude = checks.magnitudes[j];
    for (int k = first; k < j; ++k) {
      const double* const earlier = panel.column(k);
      const double weight = earlier[j] * panel.pivots[k];
      magnitude += std::abs(weight * earlier[j]);
      for (int i = j; i < height; ++i) column[i] -= weight * earlier[i];
    }
    double pivot = column[j];
    if (checks.diagonal != nullptr) {
      const double sign = std::copysign(1.0, checks.diagonal[j]);
      if (!(sign * pivot > lost_pivot * magnitude)) {
        pivot = sign * std::max(replaced_pivot * magnitude, std::abs(pivot));
        ++replaced;
      }
    }
    const double inverse = 1 / pivot;
    panel.pivots[j] = pivot;
    panel.inverse_pivots[j] = inverse;
    for (int i = j + 1; i < height; ++i) column[i] *= inverse;
  }
  return replaced;
}

// What the columns [first, middle) take from the columns [middle, end), in the rows [top, bottom).
kernels::BlockProduct inner_update(const DensePanel& panel, int first, int middle, int end, int top,
                                   int bottom) {
  return {.rows = bottom - top,
          .columns = end - middle,
          .depth = middle - first,
          .a = panel.column(first) + top,
          .a_stride = panel.stride,
          .b = panel.column(first) + middle,
          .b_stride = panel.stride,
          .scale = panel.pivots + first,
          .c = panel.column(middle) + top,
          .c_stride = panel.stride,
          .band = top - middle};
}

void substitute(const DensePanel& panel, int first, int end, int top, int bottom) {
  const kernels::BlockTable& simd = kernels::block_table();
  const int columns = end - first;
  if (columns <= leaf_columns) {
    double weights[leaf_columns * leaf_columns];
    for (int j = 0; j < columns; ++j) {
      for (int k = 0; k < j; ++k)
        weights[j * columns + k] = panel.column(first + k)[first + j] * panel.pivots[first + k];
    }
    simd.substitute_columns(panel.column(first) + top, panel.stride, bottom - top, columns, weights,
                            panel.inverse_pivots + first);
    return;
  }
  const int middle = middle_column(first, end);
  substitute(panel, first, middle, top, bottom);
  simd.subtract_product(inner_update(panel, first, middle, end, top, bottom), panel.scratch);
  substitute(panel, middle, end, top, bottom);
}

int factorize_square(const DensePanel& panel, int first, int end, const PivotChecks& checks) {
  if (end - first <= leaf_columns) return eliminate_columns(panel, first, end, end, checks);
  const int middle = middle_column(first, end);
  const int replaced = factorize_square(panel, first, middle, checks);
  substitute(panel, first, middle, middle, end);
  kernels::BlockProduct update = inner_update(panel, first, middle, end, middle, end);
  update.magnitudes = checks.magnitudes + middle;
  kernels::block_table().subtract_product(update, panel.scratch);
  return replaced + factorize_square(panel, middle, end, checks);
}

}  // namespace

int factorize_top(const DensePanel& panel, const PivotChecks& checks) {
  return factorize_square(panel, 0, panel.width, checks);
}

void substitute_rows(const DensePanel& panel, int begin, int end) {
  constexpr int cached_rows = 4 * kernels::row_granule;  // They stay in the cache through the recursion.
  for (int top = begin; top < end; top += cached_rows)
    substitute(panel, 0, panel.width, top, std::min(top + cached_rows, end));
}

int factorize_small(const DensePanel& panel, int height, const PivotChecks& checks) {
  return eliminate_columns(panel, 0, panel.width, height, checks);
}

}  // namespace bw::linalg
