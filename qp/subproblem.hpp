// A quadratic program inside another method, such as SQP: no presolve, any Hessian, and a warm start.
#pragma once

#include <functional>

#include "core/context.hpp"
#include "core/problem.hpp"

namespace bw {

struct Options;

namespace qp {

struct Subproblem {
  // Writes H·x, n values, over zeros. Returning false ends the solve as `interrupted`. If it is empty,
  // Problem::hessian is used. H may be indefinite.
  std::function<bool(std::span<const double> x, std::span<double> product)> hessian_product = {};
  std::span<const double> start = {};  // n, or empty for zero; it need not be feasible.
  std::span<const State> states = {};  // n + m, or empty for a cold start; a poor set is mended.
  // n + m, or empty. A finite weight w makes that variable's or row's bounds elastic: they may be
  // violated at a cost of w a unit. Violated entries come back `below` or `above`, with multiplier ±w.
  std::span<const double> elastic_weights = {};
  bool convex = false;  // The caller knows that H is positive semidefinite, which allows faster methods.
  // Lets the Hessian's diagonal set the variables' units. In SQP it says more of multipliers and shifts.
  bool levels_curvature = true;
};

// Solves by the dense or the sparse active-set method, as options.relaxation or the size decides. It
// reads the tolerances, iteration_limit and the QP options. Unless `convex` is set, a minimum is
// `locally_optimal`, or `stationary` at a dead point. `unbounded` comes with a feasible point and a ray,
// and every other status with the last point, its states and its multipliers.
Solution solve_subproblem(const Problem& problem, const Subproblem& subproblem, const Options& options,
                          const Context& context);

}  // namespace qp
}  // namespace bw
