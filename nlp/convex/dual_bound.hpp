// The bound that multipliers λ prove, recomputed from the functions' own tangents at a point z. With
// d = ∇f − Jᵀλ, every feasible x of a convex program has
//
//   f(x) ≥ f(z) + Σ λᵢ (bᵢ − cᵢ(z)) + Σ dⱼ (xⱼ − zⱼ),     bᵢ the side that the sign of λᵢ selects,
//
// and the last sum is least at a corner of the box. A small dⱼ is no excuse: without a bound on xⱼ there is
// no bound at all. Only a dⱼ that is no more than the rounding error of its own terms counts as zero, as it
// must in any proof in floating point, and is charged over a distance of max(1, |zⱼ|) all the same.
#pragma once

#include "nlp/functions/evaluator.hpp"
#include "nlp/sqp/merit.hpp"

namespace bw::nlp {

struct DualBound {
  double value = -infinity;
  std::vector<double> multipliers;  // d, and then λ without those that select no side.
  std::vector<double> losses;       // For each variable, what its term took from the bound.
  double noise = 0;                 // The rounding error of the Lagrangian at z, which `value` allows for.
};

// `hessian` is that of the Lagrangian, or null. It tells how far the rounding of z itself moves d.
DualBound dual_bound(const Point& z, std::span<const double> row_multipliers, const Bounds& bounds,
                     const SparseMatrix* hessian = nullptr);

// The bound for f = 0, less its rounding. If it is positive, no point is feasible.
DualBound farkas_bound(Point z, std::span<const double> row_multipliers, const Bounds& bounds);

}  // namespace bw::nlp
