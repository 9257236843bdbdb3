#include "lp/interior/verdicts.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics.hpp"
#include "lp/proofs/certificates.hpp"

namespace bw::lp {
namespace {

// An interior point only tends to zero where a ray has no entry. Each of these shares of the largest entry
// is tried as the size below which entries are dropped.
constexpr double dropped_shares[] = {0, 1e-12, 1e-9, 1e-6};

// Scaled to a largest entry of 1.
std::vector<double> without_small_entries(std::span<const double> ray, double share) {
  double largest = 0;
  for (const double entry : ray) largest = std::max(largest, std::abs(entry));
  std::vector<double> result(ray.size());
  for (std::size_t k = 0; k < ray.size(); ++k) {
    if (std::abs(ray[k]) > share * largest) result[k] = ray[k] / largest;
  }
  return result;
}

// The multipliers of a feasible problem without an interior also run off, along a ray that separates by
// nothing. So the separation must stand clear of rounding, and of what is left on missing bounds.
bool separates_clearly(const Problem& problem, std::span<const double> y) {
  constexpr double beyond_any_solution = 1e9;
  constexpr double rounding = 1e-14;
  constexpr double clear_share = 1e-12;  // Of the terms of the separation.
  const int n = problem.variables();
  const SparseMatrix& a = problem.a;
  CompensatedSum separation;
  double doubt = 0;
  const auto add = [&](double term) {
    separation += term;
    doubt += clear_share * std::abs(term);
  };
  for (int i = 0; i < problem.rows(); ++i) {
    if (y[i] != 0) add(y[i] * (y[i] > 0 ? problem.lower[n + i] : problem.upper[n + i]));
  }
  for (int j = 0; j < n; ++j) {
    double terms = 0;
    for (int e = a.start[j]; e < a.start[j + 1]; ++e) terms += std::abs(a.value[e] * y[a.index[e]]);
    const double rate = a.dot(j, y);
    const double bound = rate > 0 ? problem.upper[j] : problem.lower[j];
    if (std::isfinite(bound)) {
      add(-rate * bound);
    } else if (std::abs(rate) > rounding * terms) {
      doubt += beyond_any_solution * std::abs(rate);
    }
  }
  return separation.value() > doubt;
}

// Each finite side of a row gets a variable that relieves it at the cost 1.
Problem least_violation_problem(const Problem& problem) {
  const int n = problem.variables();
  Problem elastic;
  elastic.a = problem.a;
  elastic.cost.assign(n, 0);
  for (int i = 0; i < problem.rows(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      if (std::isinf(sign > 0 ? problem.lower[n + i] : problem.upper[n + i])) continue;
      elastic.a.append_column({&i, 1}, {&sign, 1});
      elastic.cost.push_back(1);
    }
  }
  elastic.lower = problem.lower;
  elastic.upper = problem.upper;
  elastic.lower.insert(elastic.lower.begin() + n, elastic.variables() - n, 0.0);
  elastic.upper.insert(elastic.upper.begin() + n, elastic.variables() - n, infinity);
  return elastic;
}

Problem steepest_ray_problem(const Problem& problem) {
  const int n = problem.variables();
  Problem rays;
  rays.cost = problem.cost;
  for (int k = 0; k < n + problem.rows(); ++k) {
    const double reach = k < n ? 1 : infinity;
    rays.lower.push_back(std::isinf(problem.lower[k]) ? -reach : 0);
    rays.upper.push_back(std::isinf(problem.upper[k]) ? reach : 0);
  }
  SparseMatrix by_row = problem.a.transposed();
  for (int j = 0; j < n && problem.is_quadratic(); ++j) {
    if (problem.hessian.length(j) == 0) continue;
    by_row.append_column(problem.hessian.indices(j), problem.hessian.values(j));
    rays.lower.push_back(0);
    rays.upper.push_back(0);
  }
  rays.a = by_row.transposed();
  return rays;
}

// Whether Hd is zero but for rounding, in each entry.
bool is_flat(const Problem& problem, std::span<const double> direction) {
  constexpr double rounding = 1e-13;
  const SparseMatrix& h = problem.hessian;
  for (int j = 0; j < problem.variables() && problem.is_quadratic(); ++j) {
    double terms = 0;
    for (int e = h.start[j]; e < h.start[j + 1]; ++e) terms += std::abs(h.value[e] * direction[h.index[e]]);
    if (std::abs(h.dot(j, direction)) > rounding * terms) return false;
  }
  return true;
}

std::optional<std::vector<double>> improving_ray(const Equilibrated& scaled,
                                                 std::span<const double> direction) {
  constexpr double clear_slope = 1e-7;  // The costs are scaled, and the direction fills its box.
  const Problem& problem = scaled.problem();
  for (const double share : dropped_shares) {
    const std::vector<double> trial = without_small_entries(direction, share);
    double slope = 0;
    for (int j = 0; j < problem.variables(); ++j) slope += problem.cost[j] * trial[j];
    if (!(slope < -clear_slope) || !is_flat(problem, trial) || !is_improving_ray(problem, trial)) continue;
    std::vector<double> ray = scaled.restore_direction(trial);
    if (is_improving_ray(scaled.original(), ray)) return ray;
  }
  return std::nullopt;
}

// The point x of the scaled problem as one of the original, without multipliers, if it is feasible.
std::optional<Solution> feasible_point(const Equilibrated& scaled, std::span<const double> x,
                                       double tolerance) {
  Solution point;
  point.values.assign(x.begin(), x.end());
  point.values.resize(scaled.problem().lower.size());
  point.multipliers.resize(point.values.size());
  point.states.resize(point.values.size(), State::free);
  point = scaled.restore(point);
  std::ranges::fill(point.multipliers, 0.0);
  const Problem& original = scaled.original();
  for (std::size_t k = 0; k < point.values.size(); ++k) {
    if (!(std::max(original.lower[k] - point.values[k], point.values[k] - original.upper[k]) <= tolerance))
      return std::nullopt;
  }
  return point;
}

// The auxiliary problems, which share the limits of one solve.
class Auxiliaries {
 public:
  Auxiliaries(const InteriorGoal& goal, const Team& team, const Context& context)
      : goal_(goal), team_(team), context_(context) {}

  // Follows the path until `settles` accepts a point, or as far as it leads.
  void solve(const Problem& problem, const std::function<bool(const Solution&)>& settles) {
    constexpr double least_error = 2;  // A point that settles nothing never passes.
    constexpr double unit_error = 1e-11;
    const auto judge = [&](const Solution& point) {
      if (settles(point)) return 0.0;
      const Residuals worst = residuals(problem, point);
      return least_error + std::max(worst.primal, worst.dual) / unit_error;
    };
    const Solution end = InteriorSolver(problem, context_)
                             .solve({.judge = judge,
                                     .polish = true,
                                     .seeks_verdict = false,
                                     .iteration_limit = goal_.iteration_limit - iterations_},
                                    team_);
    iterations_ += end.iterations;
    work_ += end.work;
  }

  Solution counted(Solution verdict) const {
    verdict.iterations = iterations_;
    verdict.work = work_;
    return verdict;
  }

 private:
  const InteriorGoal& goal_;
  const Team& team_;
  const Context& context_;
  std::int64_t iterations_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace

std::optional<Solution> infeasibility_proof(const Equilibrated& scaled, std::span<const double> y,
                                            double feasibility_tolerance) {
  const Problem& problem = scaled.problem();
  const int n = problem.variables();
  for (const double share : dropped_shares) {
    std::vector<double> trial = without_small_entries(y, share);
    for (int i = 0; i < problem.rows(); ++i) {
      if (std::isinf(trial[i] > 0 ? problem.lower[n + i] : problem.upper[n + i])) trial[i] = 0;
    }
    if (!separates_clearly(problem, trial)) continue;
    Solution proof;
    proof.status = Status::infeasible;
    proof.ray = without_small_entries(scaled.restore_row_multipliers(trial), 0);
    if (is_farkas_ray(scaled.original(), proof.ray, feasibility_tolerance)) return proof;
  }
  return std::nullopt;
}

Solution seek_verdict(const Equilibrated& scaled, const InteriorGoal& goal, const Team& team,
                      const Context& context) {
  const Problem& problem = scaled.problem();
  const int n = problem.variables();
  const double tolerance = goal.feasibility_tolerance;
  Auxiliaries auxiliaries(goal, team, context);
  std::optional<Solution> proof;
  std::optional<Solution> point;
  auxiliaries.solve(least_violation_problem(problem), [&](const Solution& trial) {
    if (!point) point = feasible_point(scaled, std::span(trial.values).first(n), tolerance);
    if (!point && !proof)
      proof = infeasibility_proof(scaled, std::span(trial.multipliers).last(problem.rows()), tolerance);
    return point || proof;
  });
  if (proof) return auxiliaries.counted(std::move(*proof));
  if (!point) return auxiliaries.counted({});

  std::optional<std::vector<double>> ray;
  auxiliaries.solve(steepest_ray_problem(problem), [&](const Solution& trial) {
    if (!ray) ray = improving_ray(scaled, std::span(trial.values).first(n));
    return ray.has_value();
  });
  if (!ray) return auxiliaries.counted({});
  point->status = Status::unbounded;
  point->ray = std::move(*ray);
  return auxiliaries.counted(std::move(*point));
}

}  // namespace bw::lp
