#include "lp/verified_solve.hpp"

#include "lp/certificates.hpp"

namespace bw::lp {
namespace {

template <class T>
std::vector<T> copy(std::span<const T> values) {
  return {values.begin(), values.end()};
}

}  // namespace

Solution current_point(const Simplex& simplex) {
  Solution solution;
  solution.values = copy(simplex.values());
  solution.multipliers = copy(simplex.multipliers());
  solution.states = copy(simplex.states());
  return solution;
}

Solution run_simplex(Simplex& simplex, RelaxationLimits limits, const Log& log) {
  const std::int64_t before = simplex.iterations();
  const std::int64_t work_before = simplex.work();
  simplex.set_log(log.shows(LogLevel::progress) ? &log : nullptr);
  const Status status = simplex.solve(limits);
  simplex.set_log(nullptr);
  Solution solution = current_point(simplex);
  // The last basic point shows what conflicts, but its multipliers price nothing.
  if (status == Status::infeasible) std::ranges::fill(solution.multipliers, 0);
  solution.status = status;
  solution.iterations = simplex.iterations() - before;
  solution.work = simplex.work() - work_before;
  if (status == Status::infeasible) solution.ray = copy(simplex.farkas_ray());
  if (status == Status::unbounded) solution.ray = copy(simplex.primal_ray());
  return solution;
}

bool holds(const Problem& problem, const Solution& solution, const Settings& settings) {
  if (solution.status == Status::infeasible)
    return solution.ray.empty() ? has_crossed_bounds(problem) : is_farkas_ray(problem, solution.ray);
  if (solution.status != Status::optimal && solution.status != Status::unbounded)
    return solution.status != Status::numerical_failure;
  const Residuals worst = residuals(problem, solution);
  if (worst.primal > 2 * settings.feasibility_tolerance) return false;
  return solution.status == Status::optimal ? worst.dual <= 10 * settings.optimality_tolerance
                                            : is_improving_ray(problem, solution.ray);
}

Solution verified_solve(const Problem& problem, Simplex& simplex, RelaxationLimits limits, const Log& log) {
  const Settings wanted = simplex.tableau().lp.settings;
  Solution solution = run_simplex(simplex, limits, log);
  std::vector<State> states = copy(simplex.states());
  const std::int64_t allowed = limits.iterations;
  constexpr int attempts = 4;
  for (int attempt = 0; !holds(problem, solution, wanted); ++attempt) {
    if (attempt == attempts) {
      if (solution.status != Status::numerical_failure)
        solution.detail =
            fmt::format("the simplex method ended as {}, which failed its check", to_string(solution.status));
      solution.status = Status::numerical_failure;
      solution.ray.clear();
      break;
    }
    log.print(LogLevel::progress, "The simplex method's answer does not hold; solving again with more care");
    // From the same basis with and without scaling, and then from the start in both ways.
    Settings settings = wanted;
    settings.scaling = attempt % 2 == 0 ? !wanted.scaling : wanted.scaling;
    settings.pivot_threshold = std::max(0.5, wanted.pivot_threshold);
    settings.crash = false;
    settings.seed += attempt + 1;
    if (attempt == 1) {
      settings.feasibility_tolerance /= 100;
      settings.optimality_tolerance /= 100;
    }
    Simplex again(problem, settings);
    if (attempt < 2) again.set_states(states);
    const std::int64_t spent = solution.iterations;
    const std::int64_t work_spent = solution.work;
    limits.iterations = allowed - spent;
    solution = run_simplex(again, limits, log);
    solution.iterations += spent;
    solution.work += work_spent;
    states = copy(again.states());
    simplex.set_states(states);
  }
  return solution;
}

}  // namespace bw::lp
