#include "lp/verified_solve.hpp"

#include "lp/proofs/certificates.hpp"
#include "lp/proofs/dual_bound.hpp"
#include "lp/refinement/refined_simplex.hpp"

namespace bw::lp {
namespace {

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
  std::vector<State> states = {simplex.states().begin(), simplex.states().end()};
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
    states = {again.states().begin(), again.states().end()};
    simplex.set_states(states);
  }
  return solution;
}

}  // namespace bw::lp
