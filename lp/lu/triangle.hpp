// Sparse triangular solves whose cost follows the nonzeros of the result.
//
// The pivots still to be visited are bits in a set ordered like the triangle, so the next one is a
// count of zeros away and no symbolic pass is needed. Once keeping the set has cost as much as looking
// at every remaining pivot would, the solve does that instead.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

#include "lp/lu/work_vector.hpp"

namespace bw::lp {

// Results smaller than this are rounding noise, in a problem scaled to entries near 1.
inline constexpr double drop_tolerance = 1e-14;

// x[index[k]] −= factor · value[k], for distinct indices. In pairs, the loads need not wait on a store.
inline void subtract_sparse(double factor, const int* index, const double* value, int length, double* x) {
  int k = 0;
  for (; k + 1 < length; k += 2) {
    const int i = index[k];
    const int j = index[k + 1];
    const double first = x[i] - factor * value[k];
    const double second = x[j] - factor * value[k + 1];
    x[i] = first;
    x[j] = second;
  }
  if (k < length) x[index[k]] -= factor * value[k];
}

// Two sums, since one would wait on each addition.
inline double dot_sparse(const int* index, const double* value, int length, const double* x) {
  double even = 0;
  double odd = 0;
  int k = 0;
  for (; k + 1 < length; k += 2) {
    even += value[k] * x[index[k]];
    odd += value[k + 1] * x[index[k + 1]];
  }
  return even + odd + (k < length ? value[k] * x[index[k]] : 0);
}

// The off-diagonal entries of a triangle, as one row or column for each pivot.
struct Lines {
  struct Range {
    int begin = 0;
    int end = 0;
  };
  std::vector<Range> range;
  std::vector<int> index;
  std::vector<double> value;

  int size() const { return static_cast<int>(index.size()); }
  void reset(int lines) {
    range.assign(lines, {});
    resize(0);
  }
  void resize(int entries) {
    index.resize(entries);
    value.resize(entries);
  }
  void push(int i, double entry) {
    index.push_back(i);
    value.push_back(entry);
  }
  // For a line with room behind its end.
  void append(int line, int i, double entry) {
    index[range[line].end] = i;
    value[range[line].end++] = entry;
  }
  void erase(int line, int i) {
    int k = range[line].begin;
    while (index[k] != i) ++k;
    const int last = --range[line].end;
    index[k] = index[last];
    value[k] = value[last];
  }
  // Becomes the transpose of `other`, with `room` free places behind each line.
  void transpose(const Lines& other, int room) {
    range.assign(other.range.size(), {});
    for (const Range& line : other.range) {
      for (int k = line.begin; k < line.end; ++k) ++range[other.index[k]].end;
    }
    int next = 0;
    for (Range& line : range) {
      const int length = line.end;
      line = {next, next};
      next += length + room;
    }
    resize(next);
    for (int j = 0; j < static_cast<int>(range.size()); ++j) {
      for (int k = other.range[j].begin; k < other.range[j].end; ++k)
        append(other.index[k], j, other.value[k]);
    }
  }
};

// The order of the pivots, each known by its row.
struct PivotOrder {
  std::vector<int> row;   // By slot; −1 where a pivot has moved to a later slot.
  std::vector<int> slot;  // By row.

  void append(int i) {
    slot[i] = static_cast<int>(row.size());
    row.push_back(i);
  }
};

enum class Sweep : std::uint8_t { forward, backward };

// One solve in place. The first `plain` slots have empty lines. `inverse_pivot` is unused if `unit`.
template <Sweep sweep, bool unit>
class TriangleSolve {
 public:
  TriangleSolve(const Lines& lines, const PivotOrder& order, int plain, const double* inverse_pivot)
      : row_(order.row.data()),
        slot_(order.slot.data()),
        index_(lines.index.data()),
        value_(lines.value.data()),
        range_(lines.range.data()),
        inverse_pivot_(inverse_pivot),
        slots_(static_cast<int>(order.row.size())),
        plain_(plain) {}

  // Returns the work. `pending` has a bit for each slot, all zero before and after.
  [[gnu::always_inline]] std::int64_t run(WorkVector& vector, std::uint64_t* pending) {
    x_ = vector.value.data();
    found_ = vector.index.data();
    pending_ = pending;
    const int first = 4 * vector.count > slots_ ? (forward ? 0 : slots_ - 1) : sweep_sparse(vector.count);
    if constexpr (forward) {
      collect_plain(first, plain_);
      for (int s = std::max(first, plain_); s < slots_; ++s) visit(s);
    } else {
      for (int s = first; s >= plain_; --s) visit(s);
      collect_plain(0, std::min(first + 1, plain_));
    }
    vector.count = count_;
    return 20 + slots_ / 64 + operations_ + 8 * count_ + (forward ? slots_ - first : first);
  }

 private:
  static constexpr bool forward = sweep == Sweep::forward;

  void mark(int i) { pending_[slot_[i] >> 6] |= std::uint64_t{1} << (slot_[i] & 63); }

  template <bool marking>
  [[gnu::always_inline]] void eliminate(int i) {
    double pivot = x_[i];
    if (std::abs(pivot) <= drop_tolerance) {
      x_[i] = 0;
      return;
    }
    if constexpr (!unit) x_[i] = pivot *= inverse_pivot_[i];
    found_[count_++] = i;
    const auto [begin, end] = range_[i];
    operations_ += end - begin;
    if constexpr (marking) {
      for (int k = begin; k < end; ++k) {
        x_[index_[k]] -= pivot * value_[k];
        mark(index_[k]);
      }
    } else {
      subtract_sparse(pivot, index_ + begin, value_ + begin, end - begin, x_);
    }
  }

  [[gnu::always_inline]] void visit(int s) {
    if (row_[s] >= 0) eliminate<false>(row_[s]);
  }

  // Free of branches on the values, which no processor predicts.
  [[gnu::always_inline]] void collect_plain(int begin, int end) {
    for (int s = begin; s < end; ++s) {
      const int i = row_[s];
      if (i < 0) continue;
      const bool kept = std::abs(x_[i]) > drop_tolerance;
      const double value = unit ? x_[i] : x_[i] * inverse_pivot_[i];
      x_[i] = std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) & -static_cast<std::uint64_t>(kept));
      found_[count_] = i;
      count_ += kept;
    }
  }

  // Returns the slot at which it gave up, or the end.
  [[gnu::always_inline]] int sweep_sparse(int nonzeros) {
    for (int k = 0; k < nonzeros; ++k) mark(found_[k]);
    const int words = (slots_ + 63) / 64;
    for (int word = forward ? 0 : words - 1; word != (forward ? words : -1); word += forward ? 1 : -1) {
      while (pending_[word] != 0) {
        const int bit = forward ? std::countr_zero(pending_[word]) : 63 - std::countl_zero(pending_[word]);
        const int s = 64 * word + bit;
        const int next_operations = range_[row_[s]].end - range_[row_[s]].begin;
        if (2 * (operations_ + next_operations + count_) > (forward ? slots_ - s : s) + 16) {
          std::fill_n(pending_, words, 0);
          return s;
        }
        pending_[word] ^= std::uint64_t{1} << bit;
        eliminate<true>(row_[s]);
      }
    }
    return forward ? slots_ : -1;
  }

  const int* row_;
  const int* slot_;
  const int* index_;
  const double* value_;
  const Lines::Range* range_;
  const double* inverse_pivot_;
  int slots_;
  int plain_;
  double* x_ = nullptr;
  int* found_ = nullptr;
  std::uint64_t* pending_ = nullptr;
  int count_ = 0;
  int operations_ = 0;
};

}  // namespace bw::lp
