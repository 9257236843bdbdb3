// Chooses among the solvers for a linear or quadratic problem.
#include "qp/solve_qp.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "branchwork/options.hpp"
#include "lp/proofs/certificates.hpp"
#include "lp/solve_lp.hpp"
#include "qp/active_set/relaxation.hpp"
#include "qp/elastic.hpp"
#include "qp/hessian.hpp"
#include "qp/ray.hpp"
#include "qp/sparse_solve.hpp"
#include "qp/subproblem.hpp"

namespace bw {
namespace qp {
namespace {

constexpr int most_dense_variables = 16000;  // 2 GB of factors.

Settings settings_from(const Options& options) {
  return {.feasibility_tolerance = options.feasibility_tolerance,
          .optimality_tolerance = options.optimality_tolerance,
          .crash_tolerance = options.crash_tolerance,
          .rank_tolerance = options.rank_tolerance,
          .pivot_threshold = options.pivot_threshold,
          .infinite_step = options.infinite_step,
          .iteration_limit = options.iteration_limit,
          .feasibility_iteration_limit = options.feasibility_iteration_limit,
          .optimality_iteration_limit = options.optimality_iteration_limit,
          .superbasics_limit = options.superbasics_limit,
          .check_frequency = options.check_frequency,
          .expand_frequency = options.expand_frequency,
          .partial_pricing = options.partial_pricing,
          .reduced_hessian_limit = options.reduced_hessian_limit,
          .interior_start = options.interior_start};
}

// The order of the dense factors when all variables that can be are free.
double dense_order(const Problem& problem, bool has_product) {
  int movable = 0;
  int curved = 0;
  for (int j = 0; j < problem.variables(); ++j) {
    if (problem.lower[j] == problem.upper[j]) continue;
    ++movable;
    curved += has_product || (problem.is_quadratic() && problem.hessian.length(j) > 0);
  }
  return std::min(movable, curved + problem.rows());
}

// Dense factors win while they are small, and at any size if the data are about as full as they are.
bool prefers_dense(const Problem& problem, bool has_product, double small_order, const Options& options) {
  if (options.relaxation != RelaxationKind::automatic) return options.relaxation == RelaxationKind::dense;
  const double order = dense_order(problem, has_product);
  const double entries = problem.a.nonzeros() + problem.hessian.nonzeros();
  return problem.variables() <= 20 * small_order &&
         (order <= small_order || (order <= 8 * small_order && order * order <= 10 * entries));
}

bool fits_dense(const Problem& problem) { return problem.variables() <= most_dense_variables; }

Solution stopped(Status status, std::string detail = {}) {
  Solution solution;
  solution.status = status;
  solution.detail = std::move(detail);
  return solution;
}

Solution solve_dense(const Problem& problem, const HessianProduct& product, const Start& start,
                     const Settings& settings, const Context& context) {
  if (!fits_dense(problem))
    return stopped(Status::memory_limit, "the problem is too large for dense factors");
  if (!product) return solve_by_active_set(problem, {}, start, settings, context);
  // The dense factorisation reads columns of H, so the product is asked for each of them once.
  auto hessian = form_hessian(problem.variables(), product, context.limits);
  if (!hessian) return stopped(context.limits.reached().value_or(Status::interrupted));
  Problem formed = problem;
  formed.hessian = std::move(*hessian);
  return solve_by_active_set(formed, {}, start, settings, context);
}

Solution solve_inelastic(const Problem& problem, const HessianProduct& product, const Start& start,
                         const Subproblem& known, const Options& options, const Context& context) {
  if (lp::has_crossed_bounds(problem))
    return stopped(Status::infeasible, "a lower bound exceeds its upper bound");
  Settings settings = settings_from(options);
  settings.convex = known.convex;
  settings.levels_curvature = known.levels_curvature;
  settings.threads = options.threads;
  // The limits on phases and superbasics have a meaning only in the active-set method.
  const bool interior =
      known.convex && !product && options.interior_start && options.superbasics_limit == unlimited &&
      options.feasibility_iteration_limit == unlimited && options.optimality_iteration_limit == unlimited;
  const auto solve = [&](bool dense) {
    settings.dense = dense;
    if (dense) return solve_dense(problem, product, start, settings, context);
    return interior ? solve_sparse_convex(problem, start, settings, options, context)
                    : solve_by_active_set(problem, product, start, settings, context);
  };
  const double small_order = interior && start.states.empty() ? 60 : 150;
  Solution first = solve(prefers_dense(problem, product != nullptr, small_order, options));
  if (first.status != Status::numerical_failure || options.relaxation != RelaxationKind::automatic ||
      (!settings.dense && problem.variables() > 1500))
    return first;
  // The two kinds of factors round differently, and seldom fail on the same problem.
  settings.iteration_limit -= std::min(first.iterations, settings.iteration_limit);
  Solution second = solve(!settings.dense);
  second.iterations += first.iterations;
  second.work += first.work;
  return second;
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
  Solution least = elastic.restrict(
      solve_inelastic(elastic.problem(), {}, elastic.start(), {.convex = true}, options, context),
      options.feasibility_tolerance);
  solution.iterations += least.iterations;
  solution.work += least.work;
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

Solution solve_subproblem(const Problem& problem, const Subproblem& subproblem, const Options& options,
                          const Context& context) {
  const Start start{subproblem.start, subproblem.states};
  if (std::ranges::any_of(subproblem.elastic_weights, [](double weight) { return weight < infinity; })) {
    const ElasticProblem elastic(problem, subproblem.hessian_product, subproblem.elastic_weights, start);
    return elastic.restrict(
        solve_inelastic(elastic.problem(), elastic.product(), elastic.start(), subproblem, options, context),
        options.feasibility_tolerance);
  }
  Solution solution =
      solve_inelastic(problem, subproblem.hessian_product, start, subproblem, options, context);
  if (solution.status == Status::numerical_failure && subproblem.convex && !subproblem.hessian_product)
    look_for_ray(problem, options, context, solution);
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
  const bool convex = options.convex || is_convex(problem, context.limits);
  if (const auto status = convex ? std::nullopt : context.limits.reached()) return qp::stopped(*status);
  if (!convex)
    context.log.print(LogLevel::progress, "The Hessian is indefinite, so a minimum is only local.");
  return qp::solve_subproblem(problem, {.start = start, .convex = convex}, options, context);
}

std::unique_ptr<Relaxation> make_relaxation(const Problem& problem, const Options& options) {
  if (!problem.is_quadratic() && options.relaxation != RelaxationKind::dense)
    return make_simplex_relaxation(problem, options);
  qp::Settings settings = qp::settings_from(options);
  settings.dense = qp::prefers_dense(problem, false, 250, options);
  if (settings.dense && !qp::fits_dense(problem))
    throw Error(fmt::format("relaxation dense takes at most {} variables, not {}", qp::most_dense_variables,
                            problem.variables()));
  return qp::make_active_set_relaxation(problem, settings);
}

}  // namespace bw
