// The dense LDLᵀ factorisation of one panel, once it has had all its updates. Both steps halve the columns
// recursively, so that most of the arithmetic is in matrix products.
#pragma once

#include <cstddef>

namespace bw::linalg {

struct DensePanel {
  double* block;  // By columns. The square on top holds the diagonal.
  std::ptrdiff_t stride;
  int width;
  double* pivots;
  double* inverse_pivots;
  double* scratch;  // For kernels::subtract_product.

  double* column(int j) const { return block + j * stride; }
};

// What tells a sound pivot from a lost one; one entry for each column.
struct PivotChecks {
  const double* diagonal;  // Of the matrix. Null to take the pivots as they come.
  double* magnitudes;      // The sum of those of all terms that have gone into the pivot.
};

// Factorises the square on top. Returns the number of pivots that it has replaced.
int factorize_top(const DensePanel& panel, const PivotChecks& checks);
// Then turns the rows [begin, end) below the square into those of L.
void substitute_rows(const DensePanel& panel, int begin, int end);
// Both at once for a panel of few entries, without the kernels or scratch space.
int factorize_small(const DensePanel& panel, int height, const PivotChecks& checks);

}  // namespace bw::linalg
