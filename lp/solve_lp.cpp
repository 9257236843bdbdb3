#include "lp/solve_lp.hpp"

#include "branchwork/options.hpp"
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
  lp::Settings settings = lp::Settings::from(options);
  settings.cautious_scaling = false;
  lp::Simplex simplex(reduced.problem, settings);
  const Status status =
      lp::run_simplex(simplex, {.iterations = options.iteration_limit, .limits = &context.limits},
                      context.log)
          .status;
  Solution solution = lp::current_point(simplex);
  solution.status = status;
  solution.iterations = simplex.iterations();
  solution.work = reduced.work + simplex.work();
  return reduced.postsolve.restore(problem, solution);
}

}  // namespace

Solution solve_lp(const Problem& problem, const Options& options, const Context& context) {
  const lp::Settings settings = lp::Settings::from(options);
  Solution first = options.presolve ? solve_presolved(problem, options, context) : Solution();
  if (first.status == Status::optimal ? is_vertex(problem, first) && lp::holds(problem, first, settings)
                                      : lp::is_limit(first.status))
    return first;

  // The problem itself, from the restored basis: for a ray, or to remove what postsolve has magnified.
  lp::Simplex simplex(problem, settings);
  if (!first.states.empty()) simplex.set_states(first.states);
  Solution solution = lp::verified_solve(
      problem, simplex, {.iterations = options.iteration_limit - first.iterations, .limits = &context.limits},
      context.log);
  if (options.presolve)
    context.log.print(LogLevel::progress, "{} more iterations on the original problem", solution.iterations);
  solution.iterations += first.iterations;
  solution.work += first.work;
  return solution;
}

std::unique_ptr<Relaxation> make_simplex_relaxation(const Problem& problem, const Options& options) {
  // No one checks a node's optimum, and beside a huge entry an unscaled tolerance can hide a large error.
  lp::Settings settings = lp::Settings::from(options);
  const auto is_extreme = [](double entry) { return std::abs(entry) > 1e5 || std::abs(entry) < 1e-5; };
  settings.scaling = settings.scaling || std::ranges::any_of(problem.a.value, is_extreme);
  return std::make_unique<lp::Simplex>(problem, settings);
}

}  // namespace bw
