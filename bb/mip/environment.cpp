#include "bb/mip/environment.hpp"

#include <numeric>

#include "bb/mip/tolerances.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

// The share of a step that is left for the relaxation's inaccuracy.
constexpr double step_margin = 1e-3;

}  // namespace

ObjectiveLattice ObjectiveLattice::of(const Problem& problem) {
  if (problem.is_quadratic()) return {};
  double smallest = infinity;
  for (int j = 0; j < problem.variables(); ++j) {
    if (problem.cost[j] == 0) continue;
    if (!problem.integer[j]) return {};
    smallest = std::min(smallest, std::abs(problem.cost[j]));
  }
  if (smallest == infinity) return {problem.offset, 1};
  for (const double unit : {1.0, 1 / 3600.0, 1e-6, smallest, smallest / 2520}) {
    std::int64_t divisor = 0;
    const bool fits = std::ranges::all_of(problem.cost, [&](double cost) {
      const double multiple = std::abs(cost) / unit;
      if (multiple > 1e12 || distance_to_whole(multiple) > 1e-15 * multiple) return false;
      divisor = std::gcd(divisor, std::llround(multiple));
      return true;
    });
    if (fits) return {problem.offset, unit * static_cast<double>(divisor)};
  }
  return {};
}

double ObjectiveLattice::tighten_cutoff(double cutoff) const {
  if (step < 1e-3 || std::isinf(cutoff)) return cutoff;
  const double below = std::ceil((cutoff - offset) / step - 1e-9) - 1;
  return std::min(cutoff, offset + (below + step_margin) * step);
}

double ObjectiveLattice::round_up(double bound) const {
  if (step < 1e-3 || std::isinf(bound)) return bound;
  return std::max(bound, offset + step * std::ceil((bound - offset) / step - step_margin / 2));
}

Environment::Environment(const Run& run, const TreeModel& model)
    : Run(run),
      model(model),
      structure(model.problem, model.switches, !model.problem.is_quadratic() && !task.make_relaxation),
      task_variable(model.task_variables()) {
  for (const std::size_t j : task_variable) {
    priority.push_back(j < task.priority.size() ? task.priority[j] : 0);
    start.push_back(j < task.start.size() ? task.start[j] : NAN);
  }
  has_priorities = std::ranges::any_of(priority, [](double value) { return value != 0; });
  if (options.integral_objective && structure.linear_objective && !enumerates())
    lattice = ObjectiveLattice::of(model.problem);
}

std::unique_ptr<Relaxation> Environment::make_relaxation() const {
  return task.make_relaxation ? task.make_relaxation() : bw::make_relaxation(model.problem, options);
}

}  // namespace bw::mip
