// The dense kernels of the factorisations: products and triangular solves on blocks stored by columns.
//
// Unlike those of kernels.hpp, they take any size and touch nothing outside their blocks. An entry of a
// result depends only on its own row and column of the operands. So threads may divide the rows among
// them at any multiple of `row_granule`, and get the same bits.
#pragma once

#include <cstddef>
#include <vector>

namespace bw::kernels {

// The most columns, and the greatest depth, of a product. Its packed right factor then stays in a
// second-level cache of 512 kB, and a strip of the left one in the first.
inline constexpr int widest_block = 192;
inline constexpr int row_granule = 48;
inline constexpr int product_scratch = widest_block * (widest_block + row_granule);

// C −= A · diag(scale) · Bᵀ, for A of rows × depth and B of columns × depth.
struct BlockProduct {
  int rows = 0;
  int columns = 0;
  int depth = 0;
  const double* a = nullptr;
  std::ptrdiff_t a_stride = 0;
  const double* b = nullptr;  // Entry (j, k) is b[j · b_row_stride + k · b_stride].
  std::ptrdiff_t b_stride = 0;
  std::ptrdiff_t b_row_stride = 1;
  const double* scale = nullptr;  // Null for ones.
  double* c = nullptr;
  std::ptrdiff_t c_stride = 0;
  // The row and the column of C for each of the product's, ascending; null for the same.
  const int* row_place = nullptr;
  const int* column_place = nullptr;
  // Entries (i, j) with j > i + band are not wanted, and may be left out.
  int band = widest_block;
  // If not null, gains Σ_k |scale_k| · B_jk² at the place of column j.
  double* magnitudes = nullptr;
};

struct BlockTable {
  // `scratch` has room for `product_scratch` numbers.
  void (*subtract_product)(const BlockProduct& product, double* scratch);
  // For j = 0, 1, …: column j ← (column j − Σ_{k<j} weights[j · columns + k] · column k) · factors[j]
  void (*substitute_columns)(double* block, std::ptrdiff_t stride, int rows, int columns,
                             const double* weights, const double* factors);
  // y −= A x
  void (*subtract_columns)(const double* a, std::ptrdiff_t stride, int rows, int columns, const double* x,
                           double* y);
  // x −= Aᵀ y
  void (*subtract_dots)(const double* a, std::ptrdiff_t stride, int rows, int columns, const double* y,
                        double* x);
};

// The kernels for this processor.
const BlockTable& block_table();
// Those of every instruction set that it can run, to compare them.
std::vector<const BlockTable*> all_block_tables();

}  // namespace bw::kernels
