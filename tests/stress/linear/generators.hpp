// Linear and quadratic models with a known answer. Each is described where it is defined.
#pragma once

#include <cmath>

#include "stress/planted.hpp"

namespace bw::stress {

// Huge costs beside small ones.
Planted draw_penalties(Dice& dice);
Planted draw_forbidden_pairs(Dice& dice);

// Integers whose rows are far larger than the differences that matter.
Planted draw_heavy_knapsack(Dice& dice);
Planted draw_large_sides(Dice& dice);
Planted draw_far_integers(Dice& dice);

// Optima that are planted by the optimality conditions.
Planted draw_mixed_units(Dice& dice);
Planted draw_near_parallel(Dice& dice);
Planted draw_second_objective(Dice& dice);
Planted draw_rays(Dice& dice);

// Sets and indicators.
Planted draw_piecewise(Dice& dice);
Planted draw_exclusive_sets(Dice& dice);
Planted draw_lot_sizing(Dice& dice);

Planted draw_large_tree(Dice& dice);
Planted draw_restated_reference(Dice& dice);

// The defaults, or now and then options under which no heuristic or reduction hides a bad proof.
inline Options draw_proof_options(Dice& dice) {
  Options options{.threads = dice.pick({1, 1, 1, 2})};
  options.seed = dice.below(1000);
  options.presolve = dice.chance(0.7);
  if (dice.chance(0.3)) options.heuristic_effort = 0;
  if (dice.chance(0.15)) options.cut_effort = 0;
  options.propagation = dice.chance(0.9);
  return options;
}

inline double power_of_ten(Dice& dice, int lowest, int highest) {
  return std::pow(10.0, dice.between(lowest, highest));
}

}  // namespace bw::stress
