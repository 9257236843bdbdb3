// How far a point and multipliers λ are from the first-order conditions, judged from the functions' own
// derivatives and from no data of a subproblem.
//
// A row's violation counts relative to its size. With d = g − Jᵀλ, a variable's gap is |dⱼ| times its
// distance from the bound that dⱼ points at, up to max(1, |xⱼ|), and relative to the terms that cancel in dⱼ.
// A row's gap is the same for λᵢ.
#pragma once

#include "nlp/sqp/merit.hpp"

namespace bw::nlp {

struct Residuals {
  double feasibility = 0;
  double optimality = 0;
};

// `multipliers` has n + m entries, of which the rows' are read. The Hessian says how far rounding in x moves
// the gradient. With `weights`, the conditions are those of the elastic problem, whose objective has the
// size `unit`.
Residuals measure(const Point& point, std::span<const double> multipliers, const Bounds& bounds,
                  const SparseMatrix& hessian, std::span<const double> weights = {}, double unit = 1);

double worst_violation(const Point& point, const Bounds& bounds);

}  // namespace bw::nlp
