#include "core/problem.hpp"

#include <fmt/core.h>

#include <cmath>

#include "branchwork/model.hpp"
#include "branchwork/result.hpp"
#include "core/numerics.hpp"

namespace bw {

double Problem::objective(std::span<const double> x) const {
  CompensatedSum sum(offset);
  for (int j = 0; j < variables(); ++j) {
    if (x[j] != 0) sum += x[j] * (is_quadratic() ? cost[j] + 0.5 * hessian.dot(j, x) : cost[j]);
  }
  return sum.value();
}

std::vector<double> Problem::activities(std::span<const double> x) const {
  std::vector<double> result(rows());
  for (int j = 0; j < variables(); ++j) {
    if (x[j] != 0) a.add_column_to(j, x[j], result);
  }
  return result;
}

Problem to_problem(const Model& model, double infinite_bound) {
  const int n = static_cast<int>(model.variables().size());
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  Problem problem;
  const auto add_bounds = [&](double lower, double upper) {
    problem.lower.push_back(lower <= -infinite_bound ? -infinity : lower);
    problem.upper.push_back(upper >= infinite_bound ? infinity : upper);
  };
  problem.lower.reserve(n + model.constraints().size());
  problem.upper.reserve(n + model.constraints().size());
  for (const Column& column : model.variables()) {
    add_bounds(column.lower, column.upper);
    problem.integer.push_back(column.type == VariableType::integer ||
                              column.type == VariableType::semi_integer);
  }

  std::size_t nonzeros = 0;
  for (const Constraint& constraint : model.constraints()) nonzeros += constraint.body.linear.size();
  SparseMatrix by_row{.rows = n};
  by_row.reserve(model.constraints().size(), nonzeros);
  for (const Constraint& constraint : model.constraints()) {
    add_bounds(constraint.lower, constraint.upper);
    for (const LinearTerm& term : constraint.body.linear) {
      by_row.index.push_back(term.variable);
      by_row.value.push_back(term.coefficient);
    }
    by_row.start.push_back(static_cast<int>(by_row.index.size()));
  }
  problem.a = by_row.transposed();

  problem.offset = sign * model.objective().constant;
  problem.cost.resize(n);
  for (const LinearTerm& term : model.objective().linear)
    problem.cost[term.variable] = sign * term.coefficient;
  std::vector<Triplet> curvature;
  for (const QuadraticTerm& term : model.objective().quadratic) {
    curvature.push_back({term.first, term.second, sign * term.coefficient});
    curvature.push_back({term.second, term.first, sign * term.coefficient});
  }
  problem.hessian = SparseMatrix::from_triplets(n, n, curvature);
  return problem;
}

Result to_result(const Model& model, const Solution& solution, double feasibility_tolerance) {
  Result result;
  result.status = solution.status;
  result.detail = solution.detail;
  result.sense = model.sense();
  result.iterations = solution.iterations;
  result.work = solution.work;
  result.threads = solution.threads;
  result.ray = solution.ray;

  const std::size_t n = model.variables().size();
  const std::size_t size = n + model.constraints().size();
  if (solution.values.size() != size) return result;
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  for (std::size_t k = 0; k < size; ++k) {
    // Adding zero turns −0 into 0.
    (k < n ? result.variables : result.constraints)
        .push_back({solution.values[k] + 0.0, solution.states[k], sign * solution.multipliers[k] + 0.0});
  }

  const PointCheck point = check(model, std::span(solution.values).first(n), /*relax=*/true);
  const bool feasible = point.violation <= feasibility_tolerance && std::isfinite(point.objective);
  const bool claims_point = result.status == Status::optimal || result.status == Status::locally_optimal ||
                            result.status == Status::stationary;
  if (feasible && result.status != Status::infeasible) result.objective = point.objective;
  if (claims_point && !feasible) {
    result.status = Status::numerical_failure;
    result.detail = fmt::format("the final point violates {} by {:.2g}", point.worst, point.violation);
  }
  if (result.status == Status::optimal) {
    result.bound = result.objective;
    result.gap = 0;
  }
  return result;
}

}  // namespace bw
