#include "lp/proofs/dual_bound.hpp"

#include <algorithm>
#include <cmath>

namespace bw::lp {
namespace {

// A reduced cost is noise up to this share of its own terms. A proof of infeasibility gets less room, since
// nearly parallel rows may well meet far away.
constexpr double noise_share_of_bound = 1e-9;
constexpr double noise_share_of_ray = 1e-12;
// A multiplier that should be zero inherits errors from the largest one, and may be a reduced cost's only
// term.
constexpr double inherited_noise = 1e-13;
// Beside huge costs that would excuse real reduced costs, so it stays far below any optimality tolerance.
constexpr double most_inherited_noise = 1e-9;
// An entry that is smaller than this share of its row's largest inherits less of it. Otherwise a steep
// tangent would pass for a bound on its other variables.
constexpr double fully_exposed_share = 1e-3;

}  // namespace

void DualBound::start(std::span<const double> cost, double offset) {
  sums_.resize(cost.size());
  for (std::size_t j = 0; j < cost.size(); ++j) sums_[j] = {cost[j], std::abs(cost[j])};
  constant_ = CompensatedSum(offset);
  constant_terms_ = largest_weighted_ = 0;
  has_objective_ = true;
}

void DualBound::start_without_objective(int variables) {
  start({}, 0);
  sums_.resize(variables, {0, 0});
  exposures_.assign(variables, 0);
  has_objective_ = false;
}

void DualBound::expose(int j, double entry, double largest_of_its_row) {
  if (entry == 0) return;
  exposures_[j] =
      std::clamp(std::abs(entry) / (fully_exposed_share * largest_of_its_row), exposures_[j], 1.0);
}

void DualBound::add_row(std::span<const int> indices, std::span<const double> values, double multiplier,
                        double side) {
  double largest = 0;
  for (std::size_t k = 0; k < indices.size(); ++k) {
    const double term = multiplier * values[k];
    sums_[indices[k]].value -= term;
    sums_[indices[k]].terms += std::abs(term);
    largest = std::max(largest, std::abs(term));
  }
  largest_weighted_ = std::max(largest_weighted_, largest);
  for (std::size_t k = 0; !has_objective_ && k < indices.size(); ++k)
    expose(indices[k], multiplier * values[k], largest);
  constant_ += multiplier * side;
  constant_terms_ += std::abs(multiplier * side);
}

void DualBound::add_rows(const Problem& problem, std::span<const double> multipliers) {
  const int n = problem.variables();
  std::vector<double> y(multipliers.begin(), multipliers.end());
  for (int i = 0; i < problem.rows(); ++i) {
    const double side = y[i] > 0 ? problem.lower[n + i] : problem.upper[n + i];
    if (std::isinf(side)) y[i] = 0;
    if (y[i] != 0) add_row({}, {}, y[i], side);
  }
  std::vector<double> largest(problem.rows());
  for (int j = 0; j < n; ++j) {
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k) {
      const double term = y[problem.a.index[k]] * problem.a.value[k];
      sums_[j].value -= term;
      sums_[j].terms += std::abs(term);
      largest[problem.a.index[k]] = std::max(largest[problem.a.index[k]], std::abs(term));
    }
  }
  for (const double term : largest) largest_weighted_ = std::max(largest_weighted_, term);
  for (int j = 0; !has_objective_ && j < n; ++j) {
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k)
      expose(j, y[problem.a.index[k]] * problem.a.value[k], largest[problem.a.index[k]]);
  }
}

double DualBound::over(std::span<const double> box, std::span<const double> x) {
  noise_share_ = has_objective_ ? noise_share_of_bound : noise_share_of_ray;
  noise_floor_ = inherited_noise * largest_weighted_;
  if (has_objective_) noise_floor_ = std::min(noise_floor_, most_inherited_noise);
  CompensatedSum bound = constant_;
  double terms = constant_terms_;
  for (int j = 0; j < std::ssize(sums_); ++j) {
    const auto [d, size] = sums_[j];
    if (size == 0) continue;
    double corner = box[2 * j + (d < 0 ? 1 : 0)];
    double magnitude = std::abs(corner);
    if (is_noise(j)) {
      const double centre = std::min(std::max(x[j], box[2 * j]), box[2 * j + 1]);
      const double lower = std::max(box[2 * j], centre - noise_reach(centre));
      const double upper = std::min(box[2 * j + 1], centre + noise_reach(centre));
      corner = d < 0 ? upper : lower;
      magnitude = std::max(-lower, upper);
    }
    if (magnitude == 0) continue;
    bound += d * corner;
    terms += size * magnitude;
  }
  const double result = bound.value() - rounding * terms;
  return std::isfinite(result) ? result : -infinity;
}

std::vector<double> box_of(const Problem& problem) {
  std::vector<double> box;
  box.reserve(2 * static_cast<std::size_t>(problem.variables()));
  for (int j = 0; j < problem.variables(); ++j) box.insert(box.end(), {problem.lower[j], problem.upper[j]});
  return box;
}

double proven_bound(const Problem& problem, const Solution& solution) {
  DualBound bound;
  bound.start(problem.cost, problem.offset);
  bound.add_rows(problem, std::span(solution.multipliers).subspan(problem.variables()));
  return bound.over(box_of(problem), solution.values);
}

}  // namespace bw::lp
