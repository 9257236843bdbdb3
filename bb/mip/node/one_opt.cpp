#include "bb/mip/node/one_opt.hpp"

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

constexpr int most_passes = 10;  // Each move may make room for others, but later passes gain little.

// How many whole steps x_j can take in `direction`.
double room_to_move(const Problem& problem, int j, double direction, std::span<const double> x,
                    std::span<const double> activity) {
  const int n = problem.variables();
  double room = direction > 0 ? problem.upper[j] - x[j] : x[j] - problem.lower[j];
  for (int k = problem.a.start[j]; k < problem.a.start[j + 1] && room >= 1; ++k) {
    const int i = problem.a.index[k];
    const double rate = direction * problem.a.value[k];
    room =
        std::min(room, ((rate > 0 ? problem.upper : problem.lower)[n + i] - activity[i]) / rate + negligible);
  }
  return std::floor(room);
}

// The whole steps downhill that minimise the objective along x_j.
double best_steps(const Problem& problem, int j, double slope) {
  if (!problem.is_quadratic()) return infinity;
  const std::span<const int> rows = problem.hessian.indices(j);
  const auto diagonal = std::ranges::find(rows, j);
  if (diagonal == rows.end()) return infinity;
  return std::ceil(std::abs(slope) / problem.hessian.values(j)[diagonal - rows.begin()] - 0.5 - value_noise);
}

}  // namespace

bool shift_single_variables(const Structure& structure, std::span<double> x) {
  const Problem& problem = structure.problem;
  std::vector<double> activity = problem.activities(x);
  std::vector<int> order = structure.integers;
  std::ranges::stable_sort(order, std::greater(), [&](int j) { return std::abs(problem.cost[j]); });
  bool moved = false;
  for (int pass = 0, moves = 1; pass < most_passes && moves > 0; ++pass) {
    moves = 0;
    for (const int j : order) {
      const double slope = problem.cost[j] + (problem.is_quadratic() ? problem.hessian.dot(j, x) : 0);
      if (slope == 0) continue;
      const double direction = slope > 0 ? -1 : 1;
      const double steps =
          std::min(room_to_move(problem, j, direction, x, activity), best_steps(problem, j, slope));
      if (steps < 1 || steps > huge_bound) continue;
      x[j] += direction * steps;
      problem.a.add_column_to(j, direction * steps, activity);
      ++moves;
      moved = true;
    }
  }
  return moved;
}

}  // namespace bw::mip
