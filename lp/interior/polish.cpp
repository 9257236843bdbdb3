#include "lp/interior/polish.hpp"

#include <algorithm>
#include <cmath>

namespace bw::lp {
namespace {

double target(const Problem& problem, int k, State state) {
  return state == State::upper ? problem.upper[k] : problem.lower[k];
}

double reduced_cost(const Problem& problem, const Solution& point, int j) {
  return problem.cost[j] + problem.hessian.dot(j, point.values) -
         problem.a.dot(j, std::span(point.multipliers).subspan(problem.variables()));
}

// The step from `point` is the shortest one where the solution is not unique.
bool solve_on_working_set(const Problem& problem, Solution& point, KktSystem& kkt, PrimalDual typical) {
  const int n = problem.variables();
  const int size = n + problem.rows();
  std::vector<double> weights(size);
  for (int k = 0; k < size; ++k) {
    const bool active = point.states[k] != State::free;
    weights[k] = active == (k < n) ? infinity : 0;
    if (active) {
      point.values[k] = target(problem, k, point.states[k]);
    } else {
      point.multipliers[k] = 0;
    }
  }
  if (!kkt.factorize(weights, typical)) return false;
  std::vector<double> right(size);
  const std::vector<double> activities = problem.activities(point.values);
  for (int k = 0; k < size; ++k) {
    if (weights[k] == 0)
      right[k] = k < n ? -reduced_cost(problem, point, k) : point.values[k] - activities[k - n];
  }
  constexpr double exact = 1e-12;
  std::vector<double> step;
  kkt.solve(right, step, {exact * typical.primal, exact * typical.dual});
  for (int k = 0; k < size; ++k) {
    if (weights[k] != 0) continue;
    if (k < n) {
      point.values[k] += step[k];
    } else {
      point.multipliers[k] -= step[k];
    }
  }
  std::ranges::copy(problem.activities(point.values), point.values.begin() + n);
  for (int j = 0; j < n; ++j) {
    if (point.states[j] != State::free) point.multipliers[j] = reduced_cost(problem, point, j);
  }
  return true;
}

// Zeroes the multipliers of the wrong sign, and returns the states that the point calls for.
std::vector<State> review(const Problem& problem, Solution& point) {
  constexpr double noise = 1e-11;
  std::vector<State> states = point.states;
  for (std::size_t k = 0; k < states.size(); ++k) {
    const double sign = states[k] == State::lower ? 1 : states[k] == State::upper ? -1 : 0;
    if (states[k] == State::free) {
      if (point.values[k] < problem.lower[k] - noise) states[k] = State::lower;
      if (point.values[k] > problem.upper[k] + noise) states[k] = State::upper;
    } else if (sign * point.multipliers[k] < 0) {
      if (sign * point.multipliers[k] < -noise) states[k] = State::free;
      point.multipliers[k] = 0;
    }
  }
  return states;
}

}  // namespace

std::optional<Solution> polish(const Problem& problem, Solution point, KktSystem& kkt, PrimalDual typical,
                               const std::function<bool(const Solution&)>& passes) {
  std::size_t fewest = point.states.size() + 1;
  // The point is good as it is, so a large problem gets only a share of the work that it has had.
  constexpr int most_rounds = 4;
  constexpr double extra_share = 0.15;
  constexpr double negligible_work = 2e6;
  const double most_work = (1 + extra_share) * kkt.work() + negligible_work;
  for (int round = 0; round < most_rounds && kkt.work() < most_work; ++round) {
    Solution trial = point;
    if (!solve_on_working_set(problem, trial, kkt, typical)) break;
    const std::vector<State> states = review(problem, trial);
    if (passes(trial)) return trial;
    std::size_t changes = 0;
    for (std::size_t k = 0; k < states.size(); ++k) changes += states[k] != point.states[k];
    if (changes == 0 || changes >= fewest) break;
    fewest = changes;
    point.states = states;
  }
  return std::nullopt;
}

}  // namespace bw::lp
