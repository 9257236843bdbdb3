#include "core/kernels/blocks.hpp"

#include <algorithm>
#include <cmath>

#include "core/kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/blocks.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bw::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Pack = hn::Vec<Tag>;
constexpr Tag tag;
constexpr int width = static_cast<int>(hn::MaxLanes(tag));

// A tile of three vectors by four columns, with its operands, fills sixteen registers.
constexpr int tile_vectors = 3;
constexpr int tile_rows = tile_vectors * width;
constexpr int tile_columns = 4;
static_assert(row_granule % tile_rows == 0);

HWY_INLINE Pack load(const double* data) { return hn::LoadU(tag, data); }
HWY_INLINE void store(Pack value, double* data) { hn::StoreU(value, tag, data); }
HWY_INLINE Pack all(double value) { return hn::Set(tag, value); }
HWY_INLINE int place(const int* places, int k) { return places != nullptr ? places[k] : k; }

// B · diag(scale) in groups of `tile_columns` rows, each stored by depth.
void pack_right(const BlockProduct& p, int columns, double* HWY_RESTRICT packed) {
  for (int j = 0; j < columns; j += tile_columns) {
    const int count = std::min(tile_columns, columns - j);
    const bool adjacent = count == tile_columns && p.b_row_stride == 1;
    double magnitudes[tile_columns] = {};
    const double* source = p.b + j * p.b_row_stride;
    for (int k = 0; k < p.depth; ++k, source += p.b_stride, packed += tile_columns) {
      const double scale = p.scale != nullptr ? p.scale[k] : 1;
      if (adjacent) {
        for (int t = 0; t < tile_columns; ++t) {
          packed[t] = scale * source[t];
          magnitudes[t] += std::abs(packed[t] * source[t]);
        }
      } else {
        for (int t = 0; t < tile_columns; ++t) {
          const double entry = t < count ? source[t * p.b_row_stride] : 0;
          packed[t] = scale * entry;
          magnitudes[t] += std::abs(packed[t] * entry);
        }
      }
    }
    if (p.magnitudes == nullptr) continue;
    for (int t = 0; t < count; ++t) p.magnitudes[place(p.column_place, j + t)] += magnitudes[t];
  }
}

// Up to `row_granule` rows of A in strips of `tile_rows`, each stored by depth and padded with zeros.
void pack_left(const BlockProduct& p, int top, int rows, double* HWY_RESTRICT packed) {
  const int whole = rows / tile_rows * tile_rows;
  for (int k = 0; k < p.depth; ++k) {
    const double* source = p.a + top + k * p.a_stride;
    for (int i = 0; i < whole; i += tile_rows) {
#pragma GCC unroll 3
      for (int v = 0; v < tile_rows; v += width)
        store(load(source + i + v), packed + i * p.depth + k * tile_rows + v);
    }
    if (whole == rows) continue;
    double* last = packed + whole * p.depth + k * tile_rows;
#pragma GCC unroll 3
    for (int v = 0; v < tile_rows; v += width) store(all(0), last + v);
    for (int i = 0; i < tile_rows; ++i) {
      if (whole + i < rows) last[i] = source[whole + i];
    }
  }
}

// Some rows of A, with their rows in C.
struct Strip {
  const double* a;
  std::ptrdiff_t stride;
  int rows;
  int place[tile_rows];
  bool adjacent[tile_vectors];  // Whether a whole vector goes to neighbouring rows.
};

template <int vectors>
HWY_INLINE void subtract_tile(const Strip& strip, const double* b, int depth, double* const* targets,
                              int columns) {
  Pack total[tile_columns][vectors];
#pragma GCC unroll 4
  for (int j = 0; j < tile_columns; ++j) {
    __builtin_prefetch(targets[j] + strip.place[0], 1);
    __builtin_prefetch(targets[j] + strip.place[strip.rows - 1], 1);
#pragma GCC unroll 3
    for (int v = 0; v < vectors; ++v) total[j][v] = all(0);
  }
  const double* a = strip.a;
  const std::ptrdiff_t stride = strip.stride;
#pragma GCC unroll 2
  for (int k = 0; k < depth; ++k, a += stride, b += tile_columns) {
    Pack left[vectors];
#pragma GCC unroll 3
    for (int v = 0; v < vectors; ++v) left[v] = load(a + v * width);
#pragma GCC unroll 4
    for (int j = 0; j < tile_columns; ++j) {
      const Pack right = all(b[j]);
#pragma GCC unroll 3
      for (int v = 0; v < vectors; ++v) total[j][v] = hn::MulAdd(left[v], right, total[j][v]);
    }
  }
  HWY_ALIGN double result[tile_columns][vectors * width];
#pragma GCC unroll 4
  for (int j = 0; j < tile_columns; ++j) {
#pragma GCC unroll 3
    for (int v = 0; v < vectors; ++v) store(total[j][v], result[j] + v * width);
  }
#pragma GCC unroll 3
  for (int v = 0; v < vectors; ++v) {
    const int first = v * width;
    if (strip.adjacent[v]) {
      for (int j = 0; j < columns; ++j) {
        double* target = targets[j] + strip.place[first];
        store(hn::Sub(load(target), load(result[j] + first)), target);
      }
      continue;
    }
    for (int i = first; i < std::min(first + width, strip.rows); ++i) {
      const int row = strip.place[i];
#pragma GCC unroll 4
      for (int j = 0; j < tile_columns; ++j) {
        if (j < columns) targets[j][row] -= result[j][i];
      }
    }
  }
}

template <int vectors>
HWY_NOINLINE void subtract_strip(const Strip& strip, const double* right, int depth, double* const* targets,
                                 int columns) {
  for (int j = 0; j < columns; j += tile_columns)
    subtract_tile<vectors>(strip, right + j * depth, depth, targets + j, std::min(tile_columns, columns - j));
}

// Goto's scheme: both factors are copied into the order in which the tiles read them.
void subtract_product(const BlockProduct& p, double* scratch) {
  const int columns = std::min(p.columns, p.rows + p.band);
  if (p.rows <= 0 || columns <= 0) return;
  double* const left = scratch;
  double* const right = scratch + row_granule * p.depth;
  pack_right(p, columns, right);
  double* targets[widest_block + tile_columns];
  for (int j = 0; j < columns + tile_columns; ++j)
    targets[j] = p.c + place(p.column_place, std::min(j, columns - 1)) * p.c_stride;

  const bool repays_packing = columns > 2 * tile_columns;
  for (int top = 0; top < p.rows; top += row_granule) {
    const int end = std::min(top + row_granule, p.rows);
    if (repays_packing) pack_left(p, top, end - top, left);
    for (int first = top; first < end; first += tile_rows) {
      Strip strip;
      strip.rows = std::min(tile_rows, end - first);
      strip.a = left + (first - top) * p.depth;
      strip.stride = tile_rows;
      if (!repays_packing && strip.rows % width == 0) {
        strip.a = p.a + first;
        strip.stride = p.a_stride;
      } else if (!repays_packing) {
        pack_left(p, first, strip.rows, left);
        strip.a = left;
      }
      for (int i = 0; i < strip.rows; ++i) strip.place[i] = place(p.row_place, first + i);
      for (int v = 0; v < tile_vectors; ++v) {
        const int last = v * width + width - 1;
        strip.adjacent[v] = last < strip.rows && strip.place[last] - strip.place[v * width] == width - 1;
      }
      const int wanted = std::min(columns, first + strip.rows + p.band);
      if (strip.rows > 2 * width) {
        subtract_strip<3>(strip, right, p.depth, targets, wanted);
      } else if (strip.rows > width) {
        subtract_strip<2>(strip, right, p.depth, targets, wanted);
      } else {
        subtract_strip<1>(strip, right, p.depth, targets, wanted);
      }
    }
  }
}

template <int vectors, class Lanes>
HWY_INLINE void substitute_rows(Lanes lanes, double* block, std::ptrdiff_t stride, int columns,
                                const double* weights, const double* factors) {
  constexpr int step = static_cast<int>(hn::MaxLanes(Lanes()));
  for (int j = 0; j < columns; ++j) {
    hn::Vec<Lanes> total[vectors];
#pragma GCC unroll 6
    for (int v = 0; v < vectors; ++v) total[v] = hn::LoadU(lanes, block + j * stride + v * step);
    for (int k = 0; k < j; ++k) {
      const auto weight = hn::Set(lanes, weights[j * columns + k]);
#pragma GCC unroll 6
      for (int v = 0; v < vectors; ++v)
        total[v] = hn::NegMulAdd(weight, hn::LoadU(lanes, block + k * stride + v * step), total[v]);
    }
#pragma GCC unroll 6
    for (int v = 0; v < vectors; ++v)
      hn::StoreU(hn::Mul(total[v], hn::Set(lanes, factors[j])), lanes, block + j * stride + v * step);
  }
}

void substitute_columns(double* block, std::ptrdiff_t stride, int rows, int columns, const double* weights,
                        const double* factors) {
  int i = 0;
  for (; i + 6 * width <= rows; i += 6 * width)
    substitute_rows<6>(tag, block + i, stride, columns, weights, factors);
  for (; i + width <= rows; i += width) substitute_rows<1>(tag, block + i, stride, columns, weights, factors);
  for (; i < rows; ++i)
    substitute_rows<1>(hn::CappedTag<double, 1>(), block + i, stride, columns, weights, factors);
}

template <int count>
HWY_INLINE void subtract_some_columns(const double* a, std::ptrdiff_t stride, int rows, const double* x,
                                      double* y) {
  Pack factor[count];
#pragma GCC unroll 4
  for (int j = 0; j < count; ++j) factor[j] = all(x[j]);
  int i = 0;
  for (; i + width <= rows; i += width) {
    Pack total = load(y + i);
#pragma GCC unroll 4
    for (int j = 0; j < count; ++j) total = hn::NegMulAdd(factor[j], load(a + j * stride + i), total);
    store(total, y + i);
  }
  for (; i < rows; ++i) {
    double total = y[i];
#pragma GCC unroll 4
    for (int j = 0; j < count; ++j) total -= x[j] * a[j * stride + i];
    y[i] = total;
  }
}

void subtract_columns(const double* a, std::ptrdiff_t stride, int rows, int columns, const double* x,
                      double* y) {
  int j = 0;
  for (; j + 4 <= columns; j += 4) subtract_some_columns<4>(a + j * stride, stride, rows, x + j, y);
  for (; j < columns; ++j) subtract_some_columns<1>(a + j * stride, stride, rows, x + j, y);
}

template <int count>
HWY_INLINE void subtract_some_dots(const double* a, std::ptrdiff_t stride, int rows, const double* y,
                                   double* x) {
  Pack total[count];
#pragma GCC unroll 4
  for (int j = 0; j < count; ++j) total[j] = all(0);
  int whole = 0;
  for (; whole + width <= rows; whole += width) {
    const Pack factor = load(y + whole);
#pragma GCC unroll 4
    for (int j = 0; j < count; ++j) total[j] = hn::MulAdd(factor, load(a + j * stride + whole), total[j]);
  }
#pragma GCC unroll 4
  for (int j = 0; j < count; ++j) {
    double sum = hn::GetLane(hn::SumOfLanes(tag, total[j]));
    for (int i = whole; i < rows; ++i) sum += a[j * stride + i] * y[i];
    x[j] -= sum;
  }
}

void subtract_dots(const double* a, std::ptrdiff_t stride, int rows, int columns, const double* y,
                   double* x) {
  int j = 0;
  for (; j + 4 <= columns; j += 4) subtract_some_dots<4>(a + j * stride, stride, rows, y, x + j);
  for (; j < columns; ++j) subtract_some_dots<1>(a + j * stride, stride, rows, y, x + j);
}

}  // namespace

const BlockTable* target_block_table() {
  static constexpr BlockTable functions{subtract_product, substitute_columns, subtract_columns,
                                        subtract_dots};
  return &functions;
}

}  // namespace bw::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bw::kernels {

HWY_EXPORT(target_block_table);

const BlockTable& block_table() {
  static const BlockTable* const chosen = HWY_DYNAMIC_DISPATCH(target_block_table)();
  return *chosen;
}

std::vector<const BlockTable*> all_block_tables() {
  std::vector<const BlockTable*> tables;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::ChosenTarget chosen;
    chosen.Update(target);
    tables.push_back(HWY_DISPATCH_TABLE(target_block_table)[chosen.GetIndex()]());
  }
  return tables;
}

}  // namespace bw::kernels
#endif
