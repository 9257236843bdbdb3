#include "bb/mip/problem/objective_lattice.hpp"

#include <numeric>

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

// The share of a step that is left for the relaxation's inaccuracy.
constexpr double step_margin = 1e-3;
// With a smaller step, that margin would be within the tolerances.
constexpr double least_step = 1e-3;
// Costs are whole, or times in hours, or decimals, or small fractions of the least one: lcm(1, ..., 10)
// parts.
constexpr double second = 1 / 3600.0;
constexpr double sixth_decimal = 1e-6;
constexpr double small_denominators = 2520;
// A multiple must be whole up to a few roundings, and small enough for that to mean something.
constexpr double multiple_rounding = 1e-15;
constexpr double largest_multiple = 1e12;

// The greatest common divisor of the costs, if each is a multiple of `unit`, and else 0.
double common_step(std::span<const double> costs, double unit) {
  std::int64_t divisor = 0;
  for (const double cost : costs) {
    const double multiple = std::abs(cost) / unit;
    if (multiple > largest_multiple || distance_to_whole(multiple) > multiple_rounding * multiple) return 0;
    divisor = std::gcd(divisor, std::llround(multiple));
  }
  return unit * static_cast<double>(divisor);
}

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
  for (const double unit : {1.0, second, sixth_decimal, smallest, smallest / small_denominators}) {
    if (const double step = common_step(problem.cost, unit); step > 0) return {problem.offset, step};
  }
  return {};
}

double ObjectiveLattice::tighten_cutoff(double cutoff) const {
  if (step < least_step || std::isinf(cutoff)) return cutoff;
  const double below = std::ceil((cutoff - offset) / step - negligible) - 1;
  return std::min(cutoff, offset + (below + step_margin) * step);
}

double ObjectiveLattice::round_up(double bound) const {
  if (step < least_step || std::isinf(bound)) return bound;
  return std::max(bound, offset + step * std::ceil((bound - offset) / step - step_margin / 2));
}

bool ObjectiveLattice::contains(double value) const {
  return step > 0 && distance_to_whole((value - offset) / step) < value_noise;
}

}  // namespace bw::mip
