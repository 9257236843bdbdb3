// Enumeration of the whole points in a box.
#pragma once

#include "stress/draft.hpp"

namespace bw::stress {

struct GridRange {
  int lowest;
  int highest;
};
using Grid = std::vector<GridRange>;

struct Best {
  double value = infinity;
  Vector point = {};
};

// `cost` is infinite at a point that is not feasible.
template <class Cost>
Best best_on(const Grid& grid, Cost cost) {
  Vector x;
  for (const GridRange range : grid) x.push_back(range.lowest);
  Best best;
  while (true) {
    if (const double value = cost(std::span<const double>(x)); value < best.value) best = {value, x};
    std::size_t j = 0;
    for (; j < x.size() && x[j] == grid[j].highest; ++j) x[j] = grid[j].lowest;
    if (j == x.size()) return best;
    ++x[j];
  }
}

}  // namespace bw::stress
