#include "lp/solve_lp.hpp"

#include "branchwork/options.hpp"
#include "lp/cold_solve.hpp"
#include "lp/interior_route.hpp"
#include "lp/presolve/presolve.hpp"
#include "lp/verified_solve.hpp"

namespace bw {

lp::Settings lp::Settings::from(const Options& options) {
  return {options.feasibility_tolerance,
          options.optimality_tolerance,
          options.pivot_threshold,
          options.scaling,
          options.crash,
          options.perturbation,
          /*cautious_scaling=*/true,
          static_cast<std::uint64_t>(options.seed)};
}

namespace {

// Whether the states are a basis with every other index on a bound, if it has one.
bool is_vertex(const Problem& problem, const Solution& solution) {
  for (std::size_t k = 0; k < solution.states.size(); ++k) {
    if (solution.states[k] == State::held && (problem.lower[k] > -infinity || problem.upper[k] < infinity))
      return false;
  }
  return std::ranges::count(solution.states, State::free) == problem.rows();
}

// A solution of `problem` by way of presolve. It is unchecked, and has no ray.
Solution solve_presolved(const Problem& problem, const Options& options, const Context& context) {
  const Presolved reduced = presolve(problem, options, {}, context.limits);
  if (reduced.verdict) return {};
  context.log.print(LogLevel::progress, "Presolve leaves {} rows, {} variables and {} nonzeros",
                    reduced.problem.rows(), reduced.problem.variables(), reduced.problem.a.nonzeros());
  lp::ColdPlan plan{lp::Settings::from(options), options.threads, options.crossover,
                    /*shows_violations=*/false};
  plan.settings.cautious_scaling = false;
  const Solution inner = lp::solve_cold(reduced.problem, options, plan, context);
  Solution solution =
      inner.values.size() != reduced.problem.lower.size() ? inner : reduced.postsolve.restore(problem, inner);
  solution.ray.clear();
  solution.detail = inner.detail;
  solution.threads = inner.threads;
  solution.work = reduced.work + inner.work;
  return solution;
}

bool is_final(const Problem& problem, const Solution& solution, const Options& options) {
  if (lp::is_limit(solution.status)) return true;
  if (solution.status == Status::optimal && options.crossover && !is_vertex(problem, solution)) return false;
  return lp::holds(problem, solution, lp::Settings::from(options));
}

Solution after(const Solution& earlier, Solution solution) {
  solution.iterations += earlier.iterations;
  solution.work += earlier.work;
  solution.threads = std::max(solution.threads, earlier.threads);
  return solution;
}

}  // namespace

Solution solve_lp(const Problem& problem, const Options& options, const Context& context) {
  const lp::Settings settings = lp::Settings::from(options);
  Solution first = options.presolve ? solve_presolved(problem, options, context) : Solution();
  if (first.status != Status::infeasible && is_final(problem, first, options)) return first;

  // Rays do not map back through presolve, so they are sought on the problem itself.
  Options rest = options;
  rest.iteration_limit -= first.iterations;
  const bool has_basis = !first.states.empty() && is_vertex(problem, first);
  if (!has_basis && first.status != Status::optimal) {
    first =
        after(first, lp::solve_cold(problem, rest, {settings, options.threads, options.crossover}, context));
  } else if (!has_basis && !options.crossover) {
    context.log.print(LogLevel::progress,
                      "The interior point does not survive postsolve, so crossover follows");
    first = lp::finish_at_vertex(problem, settings, first, options.iteration_limit, context);
  }
  if (is_final(problem, first, options)) return first;

  // From the restored basis: for a ray, or to remove what postsolve has magnified.
  lp::Simplex simplex(problem, settings);
  if (!first.states.empty()) simplex.set_states(first.states);
  if (first.status == Status::optimal) simplex.expect_optimum();
  Solution solution = lp::verified_solve(
      problem, simplex, {.iterations = options.iteration_limit - first.iterations, .limits = &context.limits},
      context.log);
  context.log.print(LogLevel::progress, "{} more iterations on the original problem", solution.iterations);
  return after(first, std::move(solution));
}

std::unique_ptr<Relaxation> make_simplex_relaxation(const Problem& problem, const Options& options) {
  // No one checks a node's optimum, and beside a huge entry an unscaled tolerance can hide a large error.
  lp::Settings settings = lp::Settings::from(options);
  const auto is_extreme = [](double entry) { return std::abs(entry) > 1e5 || std::abs(entry) < 1e-5; };
  settings.scaling = settings.scaling || std::ranges::any_of(problem.a.value, is_extreme);
  return std::make_unique<lp::Simplex>(problem, settings);
}

}  // namespace bw
