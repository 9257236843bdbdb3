// The form that the linear and quadratic solvers work on:
//
//   minimise  offset + cᵀx + ½ xᵀHx   subject to   l ≤ (x, Ax) ≤ u.
//
// Vectors of length n + m hold the n variables and then the m rows. Multipliers satisfy
// c + Hx = λ_x + Aᵀλ_rows, with λ ≥ 0 at a lower bound and λ ≤ 0 at an upper one.
#pragma once

#include <string>

#include "branchwork/basics.hpp"
#include "core/sparse_matrix.hpp"

namespace bw {

class Model;
struct Result;

struct Problem {
  SparseMatrix a;        // m × n
  SparseMatrix hessian;  // n × n, both triangles; without entries, and of any shape, if linear.
  std::vector<double> cost;
  double offset = 0;
  std::vector<double> lower;  // n + m; a missing bound is exactly ±infinity.
  std::vector<double> upper;
  std::vector<std::uint8_t> integer;  // n; the continuous solvers ignore it.

  int variables() const { return static_cast<int>(cost.size()); }
  int rows() const { return a.rows; }
  bool is_quadratic() const { return hessian.nonzeros() > 0; }
  double objective(std::span<const double> x) const;
  std::vector<double> activities(std::span<const double> x) const;  // Ax
};

// What a continuous solver makes of a Problem.
struct Solution {
  Status status = Status::numerical_failure;
  std::string detail;
  std::vector<double> values;  // n + m each, or all empty without a point.
  std::vector<double> multipliers;
  std::vector<State> states;
  std::vector<double> ray;  // As Result::ray; Relaxation::farkas_ray gives the signs.
  std::int64_t iterations = 0;
  std::int64_t work = 0;  // As Relaxation::work.
  int threads = 1;
};

// The model's bounds, integrality and linear rows, and its objective up to degree two, negated if it
// is maximised. Semi-continuity, conditions, sets and nonlinear terms are left for the caller.
Problem to_problem(const Model& model, double infinite_bound = 1e20);

// Puts a solution of to_problem(model) into the model's sense and checks it against the model itself.
// An optimum that violates the model by over the tolerance becomes a numerical failure.
Result to_result(const Model& model, const Solution& solution, double feasibility_tolerance);

}  // namespace bw
