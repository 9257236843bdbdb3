// Dealing a large matrix's entries out to their rows misses the cache with every write, and then costs more
// than in proportion to its size. One pass that groups them by blocks of rows keeps the writes near each
// other.
#pragma once

#include <array>
#include <bit>
#include <memory>
#include <numeric>
#include <utility>

#include "core/sparse_matrix.hpp"

namespace bw {

// `generate(emit)` calls emit(item) for about `count` items, each with a `row` below `rows`, and may be run
// again. Calls place(item) for each, and keeps their order within a row.
template <class Item = Triplet>
void scatter_by_row(std::size_t count, unsigned rows, const auto& generate, const auto& place) {
  constexpr int block_bits = 7;
  if (count < 400'000 || rows < 10'000) return generate(place);
  const int shift = static_cast<int>(std::bit_width(rows)) - block_bits;
  std::array<std::size_t, (1 << block_bits) + 1> next = {};
  std::array<int, 1024> recent_rows = {};  // A model of the cache, with rows in groups of four.
  std::size_t misses = 0;
  generate([&](const Item& item) {
    ++next[(item.row >> shift) + 1];
    misses +=
        std::exchange(recent_rows[(item.row >> 2) % recent_rows.size()], item.row >> 2) != item.row >> 2;
  });
  // A banded matrix is in good order as it is.
  if (3 * misses < count) return generate(place);
  std::partial_sum(next.begin(), next.end(), next.begin());
  const auto grouped = std::make_unique_for_overwrite<Item[]>(next.back());
  generate([&](const Item& item) { grouped[next[item.row >> shift]++] = item; });
  for (std::size_t k = 0; k < next.back(); ++k) place(grouped[k]);
}

}  // namespace bw
