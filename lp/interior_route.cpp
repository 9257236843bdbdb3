#include "lp/interior_route.hpp"

#include "lp/crossover/crossover.hpp"
#include "lp/proofs/certificates.hpp"
#include "lp/verified_solve.hpp"

namespace bw::lp {
namespace {

// Between the objective and the dual objective, relative to the first.
double duality_gap(const Problem& problem, const Solution& point) {
  double gap = 0;
  for (std::size_t k = 0; k < point.values.size(); ++k) {
    const double multiplier = point.multipliers[k];
    const double bound = multiplier > 0 ? problem.lower[k] : problem.upper[k];
    if (std::isfinite(bound)) gap += std::abs(multiplier * (point.values[k] - bound));
  }
  const std::span<const double> y = std::span(point.multipliers).subspan(problem.variables());
  double unexplained = 0;
  for (int j = 0; j < problem.variables(); ++j)
    unexplained += (problem.cost[j] - problem.a.dot(j, y) - point.multipliers[j]) * point.values[j];
  return (gap + std::abs(unexplained)) / std::max(1.0, std::abs(problem.objective(point.values)));
}

}  // namespace

InteriorGoal interior_goal(const Problem& problem, const Settings& settings, bool crossover,
                           std::int64_t iteration_limit) {
  InteriorGoal goal{.feasibility_tolerance = settings.feasibility_tolerance,
                    .iteration_limit = iteration_limit};
  if (crossover) return goal;
  goal.judge = [&problem, settings](const Solution& point) {
    const Residuals worst = residuals(problem, point);
    return std::max({worst.primal / settings.feasibility_tolerance,
                     worst.dual / settings.optimality_tolerance,
                     duality_gap(problem, point) / settings.optimality_tolerance});
  };
  goal.margin = 0.1;  // Postsolve may magnify the errors.
  goal.polish = true;
  return goal;
}

Solution finish_at_vertex(const Problem& problem, const Settings& settings, const Solution& point,
                          std::int64_t iteration_limit, const Context& context) {
  Simplex simplex(problem, settings);
  const std::int64_t allowed = iteration_limit - point.iterations;
  Solution result;
  if (const std::optional<Status> stop = cross_over(simplex, point, allowed, context)) {
    result = point;
    result.status = *stop;
    result.detail.clear();
  } else {
    const std::int64_t exchanges = simplex.iterations();
    result =
        run_simplex(simplex, {.iterations = allowed - exchanges, .limits = &context.limits}, context.log);
    context.log.print(LogLevel::progress, "Crossover takes {} exchanges and {} simplex iterations", exchanges,
                      result.iterations);
  }
  result.iterations = point.iterations + simplex.iterations();
  result.work = point.work + simplex.work();
  return result;
}

}  // namespace bw::lp
