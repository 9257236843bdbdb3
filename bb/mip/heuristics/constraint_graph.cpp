#include "bb/mip/heuristics/constraint_graph.hpp"

#include <queue>

namespace bw::mip {

std::vector<int> rank_by_nearness(const Structure& structure, int seed, Growth growth, Random& random) {
  const Problem& problem = structure.problem;
  const int n = problem.variables();
  std::vector<int> ranks(n, -1);
  std::vector<std::uint8_t> is_touched(problem.rows());
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> frontier;
  int taken = 0;
  const auto take = [&](int j, double distance) {
    if (ranks[j] >= 0) return;
    ranks[j] = taken;
    ++taken;
    for (const int i : problem.a.indices(j)) {
      if (std::exchange(is_touched[i], 1) != 0) continue;
      const double way = structure.by_row.length(i) * (1 + random.uniform());
      frontier.emplace(growth == Growth::breadth_first ? distance + way : random.uniform(), i);
    }
  };

  // The graph may fall apart, so every variable gets its turn as a seed.
  for (int turn = 0; turn < n && taken < n; ++turn) {
    take((seed + turn) % n, 0);
    while (!frontier.empty() && taken < n) {
      const auto [distance, i] = frontier.top();
      frontier.pop();
      const std::span<const int> variables = structure.by_row.indices(i);
      const std::size_t first = random.below(static_cast<int>(variables.size()));
      for (const int j : variables.subspan(first)) take(j, distance);
      for (const int j : variables.first(first)) take(j, distance);
    }
  }
  return ranks;
}

}  // namespace bw::mip
