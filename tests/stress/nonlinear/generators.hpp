// Nonlinear models with a known answer. Each is described where it is defined.
#pragma once

#include "stress/planted.hpp"

namespace bw::stress {

// Convex programs whose optimum is planted by the optimality conditions, with or without integers beside
// them.
Planted draw_kinks(Dice& dice);
Planted draw_cones(Dice& dice);
Planted draw_steep(Dice& dice);
Planted draw_domain_edges(Dice& dice);
Planted draw_convex_mixture(Dice& dice);
Planted draw_convex_infeasible(Dice& dice);
Planted draw_convex_unbounded(Dice& dice);

// Optima that are found by enumeration.
Planted draw_ellipsoid(Dice& dice);
Planted draw_steep_row(Dice& dice);
Planted draw_nonconvex_kinks(Dice& dice);
Planted draw_switched_roots(Dice& dice);
Planted draw_risk_limit(Dice& dice);

// The defaults, or now and then another method.
inline Options draw_nonlinear_options(Dice& dice) {
  Options options{.threads = dice.chance(0.1) ? 2 : 1};
  options.seed = dice.below(1000);
  options.presolve = dice.chance(0.9);
  options.extended_formulation = dice.chance(0.9);
  if (dice.chance(0.1)) options.heuristic_effort = 0;
  if (dice.chance(0.1)) options.minlp_method = MinlpMethod::branch_and_bound;
  if (dice.chance(0.05)) options.hessian = HessianKind::bfgs;
  return options;
}

// Minimises `cost`, whose least value is given, or maximises its negative.
inline void set_objective(Dice& dice, const Expression& cost, double least, Planted& planted) {
  const bool maximises = dice.chance(0.3);
  maximises ? planted.model.maximize(-cost) : planted.model.minimize(cost);
  planted.optimum = maximises ? -least : least;
}

}  // namespace bw::stress
