// Dealing a large matrix's entries out to their rows misses the cache with every write, and then costs more
// than in proportion to its size. One pass that groups them by blocks of rows keeps the writes near each
// other.
#pragma once

#include <array>
#include <bit>
#include <memory>
#include <numeric>

#include "core/sparse_matrix.hpp"

namespace bw {

// `generate(emit)` calls emit(entry) for about `count` triplets with rows below `rows`, and may be run
// twice. Calls place(entry) for each, and keeps their order within a row.
void scatter_by_row(std::size_t count, unsigned rows, const auto& generate, const auto& place) {
  constexpr int block_bits = 7;
  if (count < 400'000 || rows < 10'000) return generate(place);
  const int shift = static_cast<int>(std::bit_width(rows)) - block_bits;
  std::array<std::size_t, (1 << block_bits) + 1> next = {};
  generate([&](const Triplet& entry) { ++next[(entry.row >> shift) + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  const auto grouped = std::make_unique_for_overwrite<Triplet[]>(next.back());
  generate([&](const Triplet& entry) { grouped[next[entry.row >> shift]++] = entry; });
  for (std::size_t k = 0; k < next.back(); ++k) place(grouped[k]);
}

void scatter_by_row(const SparseMatrix& matrix, const auto& place) {
  const auto generate = [&](const auto& emit) {
    for (int j = 0; j < matrix.columns(); ++j) {
      for (int k = matrix.start[j]; k < matrix.start[j + 1]; ++k)
        emit(Triplet{matrix.index[k], j, matrix.value[k]});
    }
  };
  scatter_by_row(matrix.nonzeros(), matrix.rows, generate, place);
}

}  // namespace bw
