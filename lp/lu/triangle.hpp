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

// Solves in place and returns the work. `inverse_pivot` is unused if `unit`. `pending` has a bit for
// each slot, all zero before and after.
template <Sweep sweep, bool unit>
std::int64_t solve_triangle(const Lines& lines, const PivotOrder& order, const double* inverse_pivot,
                            std::uint64_t* pending, WorkVector& vector) {
  constexpr bool forward = sweep == Sweep::forward;
  constexpr int step = forward ? 1 : -1;
  const int slots = static_cast<int>(order.row.size());
  const int words = (slots + 63) / 64;
  const int* const row = order.row.data();
  const int* const slot = order.slot.data();
  const int* const index = lines.index.data();
  const double* const value = lines.value.data();
  const Lines::Range* const range = lines.range.data();
  double* const x = vector.value.data();
  int* const found = vector.index.data();
  int count = 0;
  int operations = 0;

  const auto mark = [&](int i) { pending[slot[i] >> 6] |= std::uint64_t{1} << (slot[i] & 63); };
  const auto eliminate = [&](int i, auto&& touch) {
    double pivot = x[i];
    if (std::abs(pivot) <= drop_tolerance) {
      x[i] = 0;
      return;
    }
    if constexpr (!unit) x[i] = pivot *= inverse_pivot[i];
    found[count++] = i;
    const auto [begin, end] = range[i];
    operations += end - begin;
    for (int k = begin; k < end; ++k) {
      x[index[k]] -= pivot * value[k];
      touch(index[k]);
    }
  };
  // Returns the slot at which it gave up, or the end.
  const auto sparse_sweep = [&] {
    for (const int i : vector.nonzeros()) mark(i);
    for (int word = forward ? 0 : words - 1; word != (forward ? words : -1); word += step) {
      while (pending[word] != 0) {
        const int bit = forward ? std::countr_zero(pending[word]) : 63 - std::countl_zero(pending[word]);
        const int s = 64 * word + bit;
        if (operations > (forward ? slots - s : s) + 8) {
          std::fill_n(pending, words, 0);
          return s;
        }
        pending[word] ^= std::uint64_t{1} << bit;
        eliminate(row[s], mark);
      }
    }
    return forward ? slots : -1;
  };

  const int first = 3 * vector.count > slots ? (forward ? 0 : slots - 1) : sparse_sweep();
  for (int s = first; s != (forward ? slots : -1); s += step) {
    if (row[s] >= 0 && x[row[s]] != 0) eliminate(row[s], [](int) {});
  }
  vector.count = count;
  return 20 + words + operations + 8 * count + (forward ? slots - first : first);
}

}  // namespace bw::lp
