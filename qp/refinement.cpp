#include "qp/refinement.hpp"

#include <algorithm>

#include "core/double_double.hpp"

namespace bw::qp {
namespace {

void take_tangent(const Problem& problem, std::span<const double> x, Problem& linear) {
  DoubleDouble offset = problem.offset;
  for (int j = 0; j < problem.variables(); ++j) {
    DoubleDouble curved;
    for (int e = problem.hessian.start[j]; e < problem.hessian.start[j + 1]; ++e)
      curved += DoubleDouble::product(problem.hessian.value[e], x[problem.hessian.index[e]]);
    linear.cost[j] = (curved + problem.cost[j]).value();
    offset -= curved * (0.5 * x[j]);
  }
  linear.offset = offset.value();
}

}  // namespace

lp::RefinedSolution solve_refined(const Problem& problem, const Solution& doubtful,
                                  const lp::RefinementSettings& settings, const Limits& limits) {
  if (!problem.is_quadratic()) return lp::solve_refined(problem, doubtful.states, settings, limits);
  Problem linear = problem;
  linear.hessian = {};
  std::ranges::fill(linear.cost, 0);
  lp::RefinedSolution best{.solution = doubtful};
  best.solution.iterations = best.solution.work = 0;
  if (doubtful.status != Status::optimal) best = lp::solve_refined(linear, doubtful.states, settings, limits);
  if (best.solution.status != Status::optimal) return best;

  take_tangent(problem, best.solution.values, linear);
  lp::RefinedSolution vertex = lp::solve_refined(linear, best.solution.states, settings, limits);
  best.solution.work += vertex.solution.work + 10 * problem.hessian.nonzeros();
  best.solution.iterations += vertex.solution.iterations;
  if (vertex.solution.status == Status::infeasible) {
    best.solution.status = Status::infeasible;
    best.solution.ray = std::move(vertex.solution.ray);
    return best;
  }
  best.bound = vertex.bound;
  // These multipliers belong to the vertex, so they say nothing about moves from the point.
  std::ranges::fill(best.solution.multipliers, 0);
  if (vertex.solution.status == Status::optimal) {
    // The doubtful point may owe its value to a slight violation.
    const double at_vertex = problem.objective(vertex.solution.values);
    const double at_point = problem.objective(best.solution.values);
    if (at_vertex - vertex.bound <= std::abs(at_point - vertex.bound)) {
      best.solution.values = std::move(vertex.solution.values);
      best.solution.states = std::move(vertex.solution.states);
    }
  }
  best.objective = problem.objective(best.solution.values);
  return best;
}

}  // namespace bw::qp
