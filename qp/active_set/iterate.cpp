#include "qp/active_set/iterate.hpp"

#include <algorithm>
#include <cmath>

#include "qp/active_set/make_factorization.hpp"

namespace bw::qp {
namespace {

constexpr double rounding_of_products = 1e-15;

}  // namespace

Iterate::Iterate(const ScaledProblem& problem, const Settings& settings,
                 std::span<const double> original_lower, std::span<const double> original_upper)
    : problem(problem),
      simd(problem.simd),
      settings(settings),
      factors(make_factorization(problem, settings)),
      step(problem.width),
      rates(problem.size),
      packing(problem.size),
      tolerances_(problem.size),
      ones_(problem.size, 1) {
  for (Vector* vector : {&values, &multipliers, &member, &multiplier_floor, &multiplier_ceiling, &lower,
                         &upper, &outer_lower, &outer_upper})
    vector->resize(problem.size);
  gradient = problem.cost;
  states.resize(problem.size);
  for (int k = 0; k < problem.size; ++k) {
    set_state(k, k >= problem.n && k < problem.width ? State::equal : State::free);
    // The tolerance holds in both the caller's units and ours, as far as the arithmetic can resolve it.
    const double wanted = 0.9 * settings.feasibility_tolerance;
    tolerances_[k] = wanted * std::clamp(1 / problem.scale[k], 1e-4, 1.0);
  }
  for (int outer = 0; outer < problem.n + problem.m; ++outer)
    set_bounds(problem.index_of(outer), original_lower[outer], original_upper[outer]);
}

void Iterate::set_bounds(int k, double original_lower, double original_upper) {
  lower[k] = original_lower / problem.scale[k];
  upper[k] = original_upper / problem.scale[k];
  outer_lower[k] = lower[k] - std::max(tolerances_[k], 1e-12 * std::abs(lower[k]));
  outer_upper[k] = upper[k] + std::max(tolerances_[k], 1e-12 * std::abs(upper[k]));
}

State Iterate::fitting_state(int k, State wanted) const {
  if (wanted != State::lower && wanted != State::upper && wanted != State::equal && wanted != State::held)
    return State::free;
  if (lower[k] == upper[k]) return State::equal;
  if (wanted == State::lower && lower[k] > -infinity) return wanted;
  if (wanted == State::upper && upper[k] < infinity) return wanted;
  if (values[k] <= lower[k] + tolerances_[k]) return State::lower;
  if (values[k] >= upper[k] - tolerances_[k]) return State::upper;
  return State::held;
}

void Iterate::rebuild() {
  for (int k = problem.width; k < problem.size; ++k) {
    if (states[k] == State::held) states[k] = State::free;
  }
  factors->rebuild(states);
  for (int k = 0; k < problem.size; ++k) set_state(k, fitting_state(k, states[k]));
}

void Iterate::release(int k) {
  factors->release(k);
  set_state(k, State::free);
  if (problem.is_row(k) && multipliers[k] != 0) {
    problem.add_normal(k, multipliers[k], multipliers.data());
    multipliers[k] = 0;
  }
}

bool Iterate::add(int k, State state) {
  if (!factors->add(k)) return false;
  set_state(k, state);
  return true;
}

void Iterate::hold_flat() {
  while (factors->has_flat()) {
    factors->flat_direction(step);
    int best = -1;
    for (const int j : step.nonzeros()) {
      if (best < 0 || std::abs(step.x[j]) > std::abs(step.x[best])) best = j;
    }
    if (best < 0 || !add(best, fitting_state(best, State::held))) rebuild();
  }
}

void Iterate::move(const Direction& direction, double length) {
  if (direction.count == 0 || length == 0) return;
  simd.add_scaled(length, direction.x.data(), values.data(), problem.width);
  if (problem.is_quadratic()) simd.add_scaled(length, direction.hx.data(), gradient.data(), problem.width);
  problem.add_to_sparse_rows(direction, length, values.data());
  rows_are_current = false;
  travel += std::abs(length) * simd.largest_magnitude(direction.x.data(), problem.width);
}

void Iterate::update_rows() {
  if (rows_are_current) return;
  problem.compute_dense_rows(values.data(), values.data(), packing);
  rows_are_current = true;
  work_done_ += problem.pass_work;
}

void Iterate::compute_rates() {
  std::ranges::copy(step.x, rates.begin());
  std::fill(rates.begin() + problem.width, rates.end(), 0.0);
  problem.add_to_sparse_rows(step, 1, rates.data());
  problem.compute_dense_rows(step.x.data(), rates.data(), packing);
  work_done_ += 4 * problem.pass_work;
}

void Iterate::refresh() {
  std::copy_n(values.begin(), problem.width, step.x.begin());
  step.find_support();
  problem.multiply_hessian(step, packing);
  std::ranges::fill(values, 0);
  gradient = problem.cost;
  move(step, 1);
  travel = 0;
  work_done_ += problem.pass_work;
}

double Iterate::snap() {
  double distance = 0;
  step.clear();
  for (int j = 0; j < problem.n; ++j) {
    if (member[j] == 0 || values[j] == target(j)) continue;
    step.x[j] = target(j) - values[j];
    step.support[step.count++] = j;
    distance = std::max(distance, std::abs(step.x[j]) / tolerances_[j]);
  }
  if (step.count > 0) {
    problem.multiply_hessian(step, packing);
    move(step, 1);
    for (const int j : step.nonzeros()) values[j] = target(j);
  }
  double row_distance = 0;
  for (const int k : factors->working_rows()) {
    if (!rows_are_current && problem.dense_row(k) != nullptr) values[k] = problem.dot(k, values.data());
    rates[k] = target(k) - values[k];
    row_distance = std::max(row_distance, std::abs(rates[k]) / tolerances_[k]);
  }
  if (row_distance > 1e-8) {
    factors->reach_rows(rates.data(), step);
    problem.multiply_hessian(step, packing);
    move(step, 1);
  }
  return std::max(distance, row_distance);
}

void Iterate::minimize() {
  if (factors->freedom() == 0) return;
  factors->project(gradient.data(), step);
  if (factors->has_flat()) return hold_flat();
  problem.multiply_hessian(step, packing);
  move(step, -1);
}

void Iterate::compute_multipliers(const Vector& g) {
  std::copy_n(g.begin(), problem.width, multipliers.begin());
  std::fill(multipliers.begin() + problem.width, multipliers.end(), 0.0);
  factors->row_multipliers(g.data(), multipliers.data());
  problem.subtract_rows(factors->working_rows(), multipliers.data(), packing);
}

double Iterate::respond(int k) {
  std::fill(rates.begin() + problem.width, rates.end(), 0.0);
  const double reach = factors->respond(k, step, rates.data());
  std::copy_n(step.hx.begin(), problem.width, rates.begin());
  problem.subtract_rows(factors->working_rows(), rates.data(), packing);
  if (problem.is_row(k)) {
    rates[k] = 1;
    problem.add_normal(k, -1, rates.data());
  }
  work_done_ += 60 + problem.size / 2;
  return reach;
}

void Iterate::add_violations_to_multipliers() {
  for (int k = problem.width; k < problem.size; ++k) {
    if (member[k] == 0) multipliers[k] = values[k] < outer_lower[k] ? 1 : values[k] > outer_upper[k] ? -1 : 0;
  }
}

bool Iterate::confirms_ray() {
  compute_rates();
  const double length = simd.largest_magnitude(step.x.data(), problem.width);
  for (int k = 0; k < problem.size; ++k) {
    const bool blocks =
        std::abs(rates[k] < 0 ? lower[k] : upper[k]) * problem.scale[k] < settings.infinite_step;
    if (blocks && std::abs(rates[k]) * problem.inverse_norm[k] > 1e-10 * length) return false;
  }
  problem.multiply_hessian(step, packing);
  const Curvature curvature(problem, step);
  const double noise = curvature.noise(settings.rank_tolerance);
  if (curvature.value < -noise && !settings.convex) return true;
  const double slope =
      simd.dot((settings.convex ? problem.cost : gradient).data(), step.x.data(), problem.width);
  double terms = 0;
  for (const int j : step.nonzeros()) terms += std::abs(problem.cost[j] * step.x[j]);
  return curvature.is_none(settings.rank_tolerance) && slope < -1e-10 * (terms + length);
}

double Iterate::objective() const {
  return problem.offset + 0.5 * (simd.dot(problem.cost.data(), values.data(), problem.width) +
                                 simd.dot(gradient.data(), values.data(), problem.width));
}

// By convexity f(z) ≥ f(x) + Σ λ_k (a_kᵀz − a_kᵀx), and each term is least at a bound. A multiplier within
// the tolerance is mostly undone by curvature, so it counts only as far as its value's own size.
double Iterate::dual_bound() {
  update_rows();
  const double noise = 10 * dual_tolerance();
  double loss = 0;
  for (int k = 0; k < problem.size; ++k) {
    const double multiplier = multipliers[k];
    if (multiplier == 0) continue;
    double distance = multiplier > 0 ? values[k] - lower[k] : upper[k] - values[k];
    if (std::abs(multiplier) <= noise) distance = std::min(distance, 1 + std::abs(values[k]));
    loss += std::abs(multiplier) * distance + std::abs(multiplier * values[k]) * rounding_of_products;
  }
  work_done_ += problem.size;
  return objective() - loss;
}

// Rounding errors grow with the multipliers and costs. A held variable's reach no others, though, and a huge
// penalty on one must not excuse them.
double Iterate::dual_tolerance() const {
  constexpr double rounding = 1e-13;
  const double wanted = 0.1 * settings.optimality_tolerance;
  if (rounding * std::max(simd.largest_magnitude(multipliers.data(), problem.size),
                          simd.largest_magnitude(problem.cost.data(), problem.width)) <=
      wanted)
    return wanted;
  double largest = 0;
  for (int k = 0; k < problem.size; ++k) {
    if (problem.is_row(k)) {
      largest = std::max(largest, std::abs(multipliers[k]));
    } else if (k < problem.n) {
      const double curved = std::abs(gradient[k] - problem.cost[k]);
      largest = std::max({largest, curved, member[k] == 0 ? std::abs(problem.cost[k]) : 0});
    }
  }
  return std::max(wanted, rounding * largest);
}

kernels::Choice Iterate::most_violated() {
  update_rows();
  return simd.largest_excess(values.data(), outer_lower.data(), outer_upper.data(),
                             problem.inverse_norm.data(), problem.size);
}

kernels::Choice Iterate::worst_multiplier() const {
  return simd.largest_excess(multipliers.data(), multiplier_floor.data(), multiplier_ceiling.data(),
                             member.data(), problem.size);
}

double Iterate::dual_error() const {
  return simd
      .largest_excess(multipliers.data(), multiplier_floor.data(), multiplier_ceiling.data(), ones_.data(),
                      problem.size)
      .value;
}

}  // namespace bw::qp
