#include "core/kernels/kernels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bw::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, lanes>;
using Pack = hn::Vec<Tag>;
constexpr Tag tag;
constexpr int width = static_cast<int>(hn::MaxLanes(tag));

HWY_INLINE Pack load(const double* data) { return hn::LoadU(tag, data); }
HWY_INLINE void store(Pack value, double* data) { hn::StoreU(value, tag, data); }
HWY_INLINE Pack all(double value) { return hn::Set(tag, value); }
HWY_INLINE double sum(Pack value) { return hn::GetLane(hn::SumOfLanes(tag, value)); }
HWY_INLINE double largest(Pack value) { return hn::GetLane(hn::MaxOfLanes(tag, value)); }

// The first index at which a running maximum was reached, whatever the vector width.
class ArgMax {
 public:
  HWY_INLINE ArgMax() : best_(all(0)), where_(all(-1)), next_(hn::Iota(tag, 0)) {}
  HWY_INLINE void offer(Pack score) {
    where_ = hn::IfThenElse(hn::Gt(score, best_), next_, where_);
    best_ = hn::Max(score, best_);
    next_ = hn::Add(next_, all(width));
  }
  HWY_INLINE Choice result() const {
    const double best = largest(best_);
    const Pack negated = hn::IfThenElse(hn::Eq(best_, all(best)), hn::Neg(where_), all(-1e9));
    return best > 0 ? Choice{static_cast<int>(-largest(negated)), best} : Choice{};
  }

 private:
  Pack best_;
  Pack where_;
  Pack next_;
};

double dot(const double* x, const double* y, int length) {
  Pack even = all(0);
  Pack odd = all(0);
  int k = 0;
  for (; k + 2 * width <= length; k += 2 * width) {
    even = hn::MulAdd(load(x + k), load(y + k), even);
    odd = hn::MulAdd(load(x + k + width), load(y + k + width), odd);
  }
  if (k < length) even = hn::MulAdd(load(x + k), load(y + k), even);
  return sum(hn::Add(even, odd));
}

double largest_magnitude(const double* x, int length) {
  Pack best = all(0);
  for (int k = 0; k < length; k += width) best = hn::Max(best, hn::Abs(load(x + k)));
  return largest(best);
}

HWY_INLINE void add_scaled(double factor, const double* x, double* y, int length) {
  const Pack scale = all(factor);
  for (int k = 0; k < length; k += lanes) {
#pragma GCC unroll 8
    for (int l = 0; l < lanes; l += width)
      store(hn::MulAdd(scale, load(x + k + l), load(y + k + l)), y + k + l);
  }
}

void multiply(const double* x, const double* y, double* out, int length) {
  int k = 0;
  for (; k + width <= length; k += width) store(hn::Mul(load(x + k), load(y + k)), out + k);
  for (; k < length; ++k) out[k] = x[k] * y[k];
}

// Calls block<count>(first) so that the blocks of `count` vectors, kept in registers, cover `length`.
template <class Block>
HWY_INLINE void for_blocks(int length, const Block& block) {
  int k = 0;
  for (; k + 8 * width <= length; k += 8 * width) block.template run<8>(k);
  if (k + 6 * width <= length) {
    block.template run<6>(k);
    k += 6 * width;
  } else if (k + 4 * width <= length) {
    block.template run<4>(k);
    k += 4 * width;
  }
  if (k + 2 * width <= length) {
    block.template run<2>(k);
    k += 2 * width;
  }
  if (k < length) block.template run<1>(k);
}

struct CombineBlock {
  const double* matrix;
  Rows rows;
  const double* weights;
  double* out;

  template <int count>
  HWY_INLINE void run(int first) const {
    Pack total[count];
#pragma GCC unroll 8
    for (int v = 0; v < count; ++v) total[v] = load(out + first + v * width);
    for (std::size_t i = 0; i < rows.index.size(); ++i) {
      const double* row = matrix + rows.index[i] * rows.stride + first;
      const Pack weight = all(weights[i]);
#pragma GCC unroll 8
      for (int v = 0; v < count; ++v) total[v] = hn::MulAdd(weight, load(row + v * width), total[v]);
    }
#pragma GCC unroll 8
    for (int v = 0; v < count; ++v) store(total[v], out + first + v * width);
  }
};

void combine(const double* matrix, const Rows& rows, const double* weights, double* out) {
  for_blocks(rows.length, CombineBlock{matrix, rows, weights, out});
}

struct RankOneBlock {
  double* matrix;
  Rows rows;
  double factor;
  const double* weights;
  const double* x;

  template <int count>
  HWY_INLINE void run(int first) const {
    Pack scaled[count];
#pragma GCC unroll 8
    for (int v = 0; v < count; ++v) scaled[v] = hn::Mul(all(factor), load(x + first + v * width));
    // Copies, because a vector store may alias anything.
    double* const base = matrix + first;
    const std::ptrdiff_t stride = rows.stride;
    const double* next_weight = weights;
    for (const int index : rows.index) {
      const double weight = *next_weight++;
      if (weight == 0) continue;
      double* row = base + index * stride;
#pragma GCC unroll 8
      for (int v = 0; v < count; ++v)
        store(hn::MulAdd(all(weight), scaled[v], load(row + v * width)), row + v * width);
    }
  }
};

void rank_one(double* matrix, const Rows& rows, double factor, const double* weights, const double* x) {
  for_blocks(rows.length, RankOneBlock{matrix, rows, factor, weights, x});
}

void dots(const double* matrix, const Rows& rows, const double* x, double* out) {
  const int count = static_cast<int>(rows.index.size());
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    const double* row[4];
    Pack total[4];
#pragma GCC unroll 4
    for (int r = 0; r < 4; ++r) {
      row[r] = matrix + rows.index[i + r] * rows.stride;
      total[r] = all(0);
    }
    for (int k = 0; k < rows.length; k += width) {
      const Pack factor = load(x + k);
#pragma GCC unroll 4
      for (int r = 0; r < 4; ++r) total[r] = hn::MulAdd(load(row[r] + k), factor, total[r]);
    }
#pragma GCC unroll 4
    for (int r = 0; r < 4; ++r) out[i + r] = sum(total[r]);
  }
  for (; i < count; ++i) out[i] = dot(matrix + rows.index[i] * rows.stride, x, rows.length);
}

Choice largest_excess(const double* values, const double* lower, const double* upper, const double* weights,
                      int length) {
  ArgMax best;
  for (int k = 0; k < length; k += width) {
    const Pack value = load(values + k);
    const Pack excess = hn::Max(hn::Sub(load(lower + k), value), hn::Sub(value, load(upper + k)));
    best.offer(hn::Mul(excess, load(weights + k)));
  }
  return best.result();
}

// The speed at which entries approach a bound, zero if it is negligible, and their distance from it.
HWY_INLINE void approach(const RatioTest& test, int k, Pack& speed, Pack& room) {
  const Pack rate = hn::Mul(hn::Mul(load(test.rates + k), load(test.mask + k)), all(test.sign));
  const Pack value = load(test.values + k);
  room = hn::IfThenElse(hn::Gt(rate, all(0)), hn::Sub(load(test.upper + k), value),
                        hn::Sub(value, load(test.lower + k)));
  speed = hn::IfThenElseZero(hn::Gt(hn::Abs(rate), all(test.smallest_rate)), hn::Abs(rate));
}

Choice ratio_test(const RatioTest& test) {
  Pack speed = all(0);
  Pack room = all(0);
  Pack urgency = all(0);  // The reciprocal of the step, which needs no guard against zero speeds.
  const Pack slack = all(test.slack);
  const Pack least_room = all(1e-3 * test.slack);
  for (int k = 0; k < test.length; k += width) {
    approach(test, k, speed, room);
    urgency = hn::Max(urgency, hn::Div(speed, hn::Max(hn::Add(room, slack), least_room)));
  }
  const double most_urgent = largest(urgency);
  if (!(most_urgent > 0) || most_urgent * test.longest <= 1) return {-1, test.longest};

  ArgMax best;
  const Pack limit = all((1 + 1e-14) / most_urgent);
  for (int k = 0; k < test.length; k += width) {
    approach(test, k, speed, room);
    best.offer(hn::IfThenElseZero(hn::Le(room, hn::Mul(limit, speed)), speed));
  }
  const int k = best.result().index;
  if (k < 0) return {-1, test.longest};
  const double rate = test.sign * test.rates[k];
  return {k, std::max(0.0, ((rate > 0 ? test.upper[k] : test.lower[k]) - test.values[k]) / rate)};
}

Steps longest_steps(const RatioTest& test) {
  Pack forward = all(0);
  Pack backward = all(0);
  const Pack slack = all(test.slack);
  const Pack least_room = all(1e-3 * test.slack);
  for (int k = 0; k < test.length; k += width) {
    const Pack rate = hn::Mul(hn::Mul(load(test.rates + k), load(test.mask + k)), all(test.sign));
    const Pack value = load(test.values + k);
    const Pack to_upper =
        hn::Div(rate, hn::Max(hn::Add(hn::Sub(load(test.upper + k), value), slack), least_room));
    const Pack to_lower =
        hn::Div(rate, hn::Max(hn::Add(hn::Sub(value, load(test.lower + k)), slack), least_room));
    forward = hn::Max(forward, hn::Max(to_upper, hn::Neg(to_lower)));
    backward = hn::Max(backward, hn::Max(hn::Neg(to_upper), to_lower));
  }
  return {1 / std::abs(largest(forward)), 1 / std::abs(largest(backward))};
}

}  // namespace

const Table* target_table() {
  static constexpr Table functions{dot,  largest_magnitude, add_scaled,     multiply,   combine,
                                   dots, rank_one,          largest_excess, ratio_test, longest_steps};
  return &functions;
}

}  // namespace bw::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bw::kernels {

HWY_EXPORT(target_table);

const Table& table() {
  static const Table* const chosen = HWY_DYNAMIC_DISPATCH(target_table)();
  return *chosen;
}

std::vector<const Table*> all_tables() {
  std::vector<const Table*> tables;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::ChosenTarget chosen;
    chosen.Update(target);
    tables.push_back(HWY_DISPATCH_TABLE(target_table)[chosen.GetIndex()]());
  }
  return tables;
}

}  // namespace bw::kernels
#endif
