#include "lp/verified_solve.hpp"

#include "lp/proofs/certificates.hpp"
#include "lp/proofs/dual_bound.hpp"
#include "lp/refinement/refined_simplex.hpp"

namespace bw::lp {
namespace {

template <class T>
std::vector<T> copy(std::span<const T> values) {
  return {values.begin(), values.end()};
}

constexpr int most_attempts = 4;
constexpr std::int64_t least_refinement_work = 1'000'000'000;  // About a second.

// With and without scaling in turn. The first two attempts keep the basis, and the others start anew.
Settings settings_of_attempt(const Settings& wanted, int attempt) {
  Settings settings = wanted;
  settings.scaling = attempt % 2 == 0 ? !wanted.scaling : wanted.scaling;
  settings.pivot_threshold = std::max(0.5, wanted.pivot_threshold);
  settings.crash = false;
  settings.seed += attempt + 1;
  if (attempt == 1) {
    settings.feasibility_tolerance /= 100;
    settings.optimality_tolerance /= 100;
  }
  return settings;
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
    return solution.ray.empty() ? has_crossed_bounds(problem)
                                : is_farkas_ray(problem, solution.ray, settings.feasibility_tolerance);
  if (solution.status != Status::optimal && solution.status != Status::unbounded)
    return solution.status != Status::numerical_failure;
  const Residuals worst = residuals(problem, solution);
  if (worst.primal > settings.feasibility_tolerance) return false;
  if (solution.status == Status::unbounded) return is_improving_ray(problem, solution.ray);
  const double objective = problem.objective(solution.values);
  return worst.dual <= settings.optimality_tolerance &&
         std::abs(objective - proven_bound(problem, solution)) <=
             settings.optimality_tolerance * std::max(1.0, std::abs(objective));
}

Solution verified_solve(const Problem& problem, Simplex& simplex, RelaxationLimits limits, const Log& log) {
  const Settings wanted = simplex.tableau().lp.settings;
  const std::int64_t allowed = limits.iterations;
  Solution solution = run_simplex(simplex, limits, log);
  std::vector<State> states = copy(simplex.states());
  for (int attempt = 0; !holds(problem, solution, wanted); ++attempt) {
    log.print(LogLevel::progress, "The simplex method's answer is in doubt; solving again with more care");
    // Refinement is slow from a basis that is far off, so it gets more work after each ordinary attempt.
    const std::int64_t work_limit = (least_refinement_work + solution.work) << attempt;
    Solution refined = solve_refined(problem, states, {wanted.feasibility_tolerance, work_limit},
                                     limits.limits ? *limits.limits : Limits())
                           .solution;
    refined.iterations += solution.iterations;
    refined.work += solution.work;
    if (refined.status != Status::numerical_failure) {
      // Without a point of its own, it shows where the ordinary method stood.
      if (refined.values.empty()) {
        refined.values = std::move(solution.values);
        refined.states = std::move(solution.states);
        refined.multipliers.resize(refined.values.size());
      }
      simplex.set_states(refined.states);
      return refined;
    }
    if (attempt == most_attempts) {
      refined.detail = fmt::format(
          "the simplex method ended as {}, which neither its check nor iterative refinement confirms; "
          "try narrower ranges of coefficients and bounds, or a larger feasibility_tolerance",
          to_string(solution.status));
      return refined;
    }
    Simplex again(problem, settings_of_attempt(wanted, attempt));
    if (attempt < 2) again.set_states(states);
    limits.iterations = allowed - refined.iterations;
    solution = run_simplex(again, limits, log);
    solution.iterations += refined.iterations;
    solution.work += refined.work;
    states = copy(again.states());
    simplex.set_states(states);
  }
  return solution;
}

}  // namespace bw::lp
