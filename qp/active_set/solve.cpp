#include "qp/active_set/solve.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "qp/active_set/dual_method.hpp"
#include "qp/active_set/primal_method.hpp"
#include "qp/basics/verification.hpp"

namespace bw::qp {
namespace {

// The equalities, and what lies near a bound. A start outside a variable's bounds is moved onto them.
void crash(Iterate& it) {
  const ScaledProblem& problem = it.problem;
  const auto near = [&](int k, double bound) {
    return std::abs(it.values[k] - bound) <=
               it.settings.crash_tolerance * (1 / problem.scale[k] + std::abs(bound)) &&
           std::isfinite(bound);
  };
  for (int outer = 0; outer < problem.n + problem.m; ++outer) {
    const int k = problem.index_of(outer);
    const bool at_lower = it.values[k] - it.lower[k] <= it.upper[k] - it.values[k];
    const bool may_join = it.settings.dense || !problem.is_row(k);
    if (it.lower[k] == it.upper[k] || (may_join && near(k, at_lower ? it.lower[k] : it.upper[k])))
      it.set_state(k, it.side_state(k, at_lower));
  }
}

void begin(Iterate& it, const Start& start) {
  const ScaledProblem& problem = it.problem;
  for (int j = 0; j < problem.n; ++j)
    it.values[j] = std::clamp(start.x.empty() ? 0 : start.x[j] / problem.scale[j], it.lower[j], it.upper[j]);
  it.refresh();
  it.update_rows();
  if (start.states.empty()) crash(it);
  for (int outer = 0; outer < static_cast<int>(start.states.size()); ++outer) {
    const int k = problem.index_of(outer);
    const State state = start.states[outer] == State::held ? State::free : start.states[outer];
    it.set_state(k,
                 it.lower[k] == it.upper[k] && problem.is_row(k) ? State::equal : it.fitting_state(k, state));
  }
  it.rebuild();
}

void read_point(Iterate& it, Solution& solution) {
  const ScaledProblem& problem = it.problem;
  it.update_rows();
  const double tolerance = 10 * it.dual_tolerance();
  const bool feasible = it.most_violated().index < 0;
  for (int outer = 0; outer < problem.n + problem.m; ++outer) {
    const int k = problem.index_of(outer);
    State state = it.states[k];
    if (state == State::free && it.factors->is_superbasic(k)) state = State::superbasic;
    if (it.values[k] < it.outer_lower[k]) state = State::below;
    if (it.values[k] > it.outer_upper[k]) state = State::above;
    double multiplier = it.member[k] * it.multipliers[k];
    const double allowed = std::clamp(multiplier, it.multiplier_floor[k], it.multiplier_ceiling[k]);
    if (std::abs(multiplier - allowed) <= tolerance) multiplier = allowed;
    solution.values.push_back(it.values[k] * problem.scale[k]);
    solution.multipliers.push_back(multiplier *
                                   (feasible ? problem.multiplier_scale[k] : 1 / problem.scale[k]));
    solution.states.push_back(state);
  }
}

void conclude_unbounded(Iterate& it, Solution& solution) {
  if (!it.confirms_ray()) {
    solution.status = Status::numerical_failure;
    solution.detail = "the problem seems unbounded, but the ray does not hold";
    return;
  }
  const double noise = 1e-10 * it.simd.largest_magnitude(it.step.x.data(), it.problem.width);
  for (int j = 0; j < it.problem.n; ++j)
    solution.ray.push_back(std::abs(it.step.x[j]) > noise ? it.step.x[j] * it.problem.scale[j] : 0);
}

void conclude_infeasible(Iterate& it, Solution& solution) {
  it.add_violations_to_multipliers();
  it.rates = it.multipliers;
  if (!DualMethod(it).confirms_infeasibility()) {
    solution.status = Status::numerical_failure;
    solution.detail = "no feasible point was found, but the proof that there is none does not hold";
    return;
  }
  for (int k = it.problem.width; k < it.problem.width + it.problem.m; ++k)
    solution.ray.push_back(it.rates[k] / it.problem.scale[k]);
}

void name_minimum(bool convex, bool weak, Solution& solution) {
  if (!convex) solution.status = weak ? Status::stationary : Status::locally_optimal;
  if (weak) {
    solution.detail =
        convex ? "weak minimum: other points may be as good"
               : "dead point: the curvature is not known to be positive in every direction without a slope";
  }
}

Solution run(const Problem& problem, const HessianProduct& product, const Start& start,
             const Settings& settings, const Context& context) {
  const ScaledProblem scaled(problem, product, settings.levels_curvature);
  Iterate it(scaled, settings, problem.lower, problem.upper);
  it.factors->limits = &context.limits;
  PrimalMethod primal(it);
  Solution solution;
  try {
    begin(it, start);
    solution.status = primal.run(settings.iteration_limit, context.log);
    if (solution.status != Status::optimal && solution.status != Status::infeasible)
      it.compute_multipliers(it.gradient);
    if (solution.status == Status::unbounded) conclude_unbounded(it, solution);
    if (solution.status == Status::infeasible) conclude_infeasible(it, solution);
  } catch (const LimitReached& reached) {
    solution.status = reached.status;
  } catch (const StopRequest&) {
    solution.status = Status::interrupted;
  }
  solution.iterations = primal.iterations();
  solution.work = it.work();
  read_point(it, solution);
  if (solution.status == Status::optimal) name_minimum(settings.convex, primal.is_weak(), solution);
  if (solution.status == Status::size_limit)
    solution.detail =
        fmt::format("the reduced Hessian needs more than {} dimensions", settings.superbasics_limit);
  verify_minimum(problem, product, settings, solution);
  return solution;
}

}  // namespace

Solution solve_by_active_set(const Problem& problem, const HessianProduct& product, const Start& start,
                             const Settings& settings, const Context& context) {
  try {
    return run(problem, product, start, settings, context);
  } catch (const StopRequest&) {
    Solution solution;
    solution.status = Status::interrupted;
    return solution;
  }
}

}  // namespace bw::qp
