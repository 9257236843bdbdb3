#include <algorithm>
#include <array>

#include "stress/linear/generators.hpp"

namespace bw::stress {

// A knapsack of three rows whose profits follow its weights, which takes thousands of nodes: enough for
// several workers, RINS and RENS. Dynamic programming over the capacities gives the optimum.
Planted draw_large_tree(Dice& dice) {
  constexpr int rows = 3;
  const int items = dice.between(70, 110);
  const int capacity = dice.between(60, 90);
  Planted planted{.options = {.threads = dice.pick({1, 2, 4, 8})}};
  planted.options.seed = dice.below(1000);
  planted.options.deterministic = dice.chance(0.2);
  planted.options.heuristic_effort = dice.pick({1, 5});
  planted.options.restarts = dice.chance(0.5);
  Model& model = planted.model;
  Expression objective;
  std::array<Expression, rows> loads;
  const int side = capacity + 1;
  std::vector<int> best(static_cast<std::size_t>(side) * side * side);
  for (int item = 0; item < items; ++item) {
    const Variable x = model.add_binary("");
    std::array<int, rows> weight{};
    int profit = dice.between(0, 30);
    for (int i = 0; i < rows; ++i) {
      weight[i] = dice.between(1, 25);
      profit += 50 * weight[i];
      loads[i] += weight[i] * x;
    }
    objective += profit * x;
    const int shift = (weight[0] * side + weight[1]) * side + weight[2];
    for (int first = capacity; first >= weight[0]; --first) {
      for (int second = weight[1]; second <= capacity; ++second) {
        int* const line = &best[static_cast<std::size_t>(first * side + second) * side];
        for (int third = weight[2]; third <= capacity; ++third)
          line[third] = std::max(line[third], line[third - shift] + profit);
      }
    }
  }
  for (const Expression& load : loads) model.add_constraint(load <= capacity);
  model.maximize(objective);
  planted.optimum = best.back();
  return planted;
}

}  // namespace bw::stress
