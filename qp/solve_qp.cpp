// Chooses among the solvers for a linear or quadratic problem.
#include "qp/solve_qp.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "branchwork/options.hpp"
#include "lp/solve_lp.hpp"
#include "qp/active_set/relaxation.hpp"
#include "qp/dense/conjugate_directions.hpp"
#include "qp/elastic.hpp"
#include "qp/subproblem.hpp"

namespace bw {
namespace qp {
namespace {

Settings settings_from(const Options& options) {
  return {.feasibility_tolerance = options.feasibility_tolerance,
          .optimality_tolerance = options.optimality_tolerance,
          .crash_tolerance = options.crash_tolerance,
          .rank_tolerance = options.rank_tolerance,
          .infinite_step = options.infinite_step,
          .iteration_limit = options.iteration_limit,
          .feasibility_iteration_limit = options.feasibility_iteration_limit,
          .optimality_iteration_limit = options.optimality_iteration_limit,
          .superbasics_limit = options.superbasics_limit,
          .check_frequency = options.check_frequency,
          .expand_frequency = options.expand_frequency,
          .partial_pricing = options.partial_pricing,
          .reduced_hessian_limit = options.reduced_hessian_limit};
}

// The dense factorisation reads columns of H, so a product is asked for each of them once.
std::optional<Problem> with_explicit_hessian(const Problem& problem, const HessianProduct& product) {
  const int n = problem.variables();
  std::vector<double> unit(n);
  std::vector<double> column(n);
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    std::ranges::fill(column, 0);
    unit[j] = 1;
    if (!product(unit, column)) return std::nullopt;
    unit[j] = 0;
    for (int i = 0; i < n; ++i) {
      if (column[i] == 0) continue;
      entries.push_back({i, j, 0.5 * column[i]});
      entries.push_back({j, i, 0.5 * column[i]});
    }
  }
  Problem result = problem;
  result.hessian = SparseMatrix::from_triplets(n, n, entries);
  return result;
}

Solution solve_inelastic(const Problem& problem, const HessianProduct& product, const Start& start,
                         bool convex, const Options& options, const Context& context) {
  Settings settings = settings_from(options);
  settings.convex = convex;
  if (product && settings.dense) {
    if (const auto explicit_problem = with_explicit_hessian(problem, product))
      return solve_by_active_set(*explicit_problem, {}, start, settings, context);
    Solution stopped;
    stopped.status = Status::interrupted;
    return stopped;
  }
  return solve_by_active_set(problem, product, start, settings, context);
}

// Replaces the point of an infeasible problem by one with the least sum of infeasibilities.
void minimize_infeasibility(const Problem& problem, const Options& options, const Context& context,
                            Solution& solution) {
  Problem constraints = problem;
  constraints.hessian = {};
  std::ranges::fill(constraints.cost, 0);
  const std::vector<double> weights(problem.lower.size(), 1);
  const std::span<const double> x =
      std::span(solution.values).first(solution.values.empty() ? 0 : problem.variables());
  const ElasticProblem elastic(constraints, {}, weights, {.x = x});
  Solution least =
      elastic.restrict(solve_inelastic(elastic.problem(), {}, elastic.start(), true, options, context),
                       options.feasibility_tolerance);
  solution.iterations += least.iterations;
  if (least.status != Status::optimal) {
    solution.detail =
        fmt::format("the search for the least infeasibility ended with {}", to_string(least.status));
    return;
  }
  double sum = 0;
  for (std::size_t k = 0; k < weights.size(); ++k)
    sum += std::max({0.0, problem.lower[k] - least.values[k], least.values[k] - problem.upper[k]});
  solution.detail = fmt::format("the least sum of infeasibilities is {:.10g}", sum);
  solution.values = std::move(least.values);
  solution.multipliers = std::move(least.multipliers);
  solution.states = std::move(least.states);
}

}  // namespace

std::unique_ptr<Factorization> make_factorization(const ScaledProblem& problem, const Settings& settings) {
  return std::make_unique<ConjugateDirections>(problem, settings);
}

Solution solve_subproblem(const Problem& problem, const Subproblem& subproblem, const Options& options,
                          const Context& context) {
  const Start start{subproblem.start, subproblem.states};
  if (std::ranges::any_of(subproblem.elastic_weights, [](double weight) { return weight < infinity; })) {
    const ElasticProblem elastic(problem, subproblem.hessian_product, subproblem.elastic_weights, start);
    return elastic.restrict(solve_inelastic(elastic.problem(), elastic.product(), elastic.start(),
                                            subproblem.convex, options, context),
                            options.feasibility_tolerance);
  }
  Solution solution =
      solve_inelastic(problem, subproblem.hessian_product, start, subproblem.convex, options, context);
  if (solution.status == Status::infeasible && options.minimum_infeasibility)
    minimize_infeasibility(problem, options, context, solution);
  return solution;
}

}  // namespace qp

Solution solve_continuous(const Problem& problem, const Options& options, const Context& context,
                          std::span<const double> start) {
  if (!problem.is_quadratic() && options.relaxation != RelaxationKind::dense) {
    Solution solution = solve_lp(problem, options, context);
    if (solution.status == Status::infeasible && options.minimum_infeasibility)
      qp::minimize_infeasibility(problem, options, context, solution);
    return solution;
  }
  const bool convex = options.convex || is_convex(problem);
  if (!convex)
    context.log.print(LogLevel::progress, "The Hessian is indefinite, so a minimum is only local.");
  return qp::solve_subproblem(problem, {.start = start, .convex = convex}, options, context);
}

std::unique_ptr<Relaxation> make_relaxation(const Problem& problem, const Options& options) {
  if (!problem.is_quadratic() && options.relaxation != RelaxationKind::dense)
    return make_simplex_relaxation(problem, options);
  return qp::make_active_set_relaxation(problem, qp::settings_from(options));
}

}  // namespace bw
