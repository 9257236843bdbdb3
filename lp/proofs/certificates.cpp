#include "lp/proofs/certificates.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics.hpp"
#include "lp/proofs/dual_bound.hpp"

namespace bw::lp {
namespace {

// A sum, and the size of its largest term.
struct Sum {
  CompensatedSum total;
  double largest = 0;

  void add(double term) {
    total += term;
    largest = std::max(largest, std::abs(term));
  }
  double value() const { return total.value(); }
};

// (x, Ax)
std::vector<Sum> with_rows(const Problem& problem, std::span<const double> x) {
  const int n = problem.variables();
  std::vector<Sum> sums(n + problem.rows());
  for (int j = 0; j < n; ++j) {
    sums[j].add(x[j]);
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k)
      sums[n + problem.a.index[k]].add(problem.a.value[k] * x[j]);
  }
  return sums;
}

Sum column_product(const SparseMatrix& a, int j, std::span<const double> y) {
  Sum sum;
  for (int k = a.start[j]; k < a.start[j + 1]; ++k) sum.add(a.value[k] * y[a.index[k]]);
  return sum;
}

double largest_entry(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

// The share of a sum's terms, or of a ray's length, that rounding may leave of a zero.
constexpr double cancellation = 1e-9;
constexpr double noise = 1e-11;

}  // namespace

Residuals residuals(const Problem& problem, const Solution& solution) {
  const int n = problem.variables();
  const std::vector<Sum> values = with_rows(problem, solution.values);
  const std::span<const double> y = std::span(solution.multipliers).subspan(n);
  const double row_scale = std::max(1.0, 1e-6 * largest_entry(y));
  // A row of tiny entries is judged as if it were scaled up, or it would hold anywhere.
  std::vector<double> units(n + problem.rows());
  std::fill_n(units.begin(), n, 1);
  for (int e = 0; e < problem.a.nonzeros(); ++e) {
    double& unit = units[n + problem.a.index[e]];
    unit = std::min(1.0, std::max(unit, std::abs(problem.a.value[e])));
  }
  Residuals worst;
  for (int k = 0; k < std::ssize(values); ++k) {
    const double value = values[k].value();
    const double multiplier = solution.multipliers[k];
    if (!std::isfinite(value) || !std::isfinite(multiplier)) return {infinity, infinity};
    const double size = std::max(units[k] > 0 ? units[k] : 1, values[k].largest);
    worst.primal =
        std::max({worst.primal, (problem.lower[k] - value) / size, (value - problem.upper[k]) / size});
    double dual_size = row_scale;
    if (k < n) {
      Sum sum = column_product(problem.a, k, y);
      sum.add(-problem.cost[k]);
      dual_size = std::max(1.0, sum.largest);
      worst.dual = std::max(worst.dual, std::abs(sum.value() + multiplier) / dual_size);
    }
    const double slack = multiplier > 0 ? value - problem.lower[k] : problem.upper[k] - value;
    worst.dual = std::max(worst.dual, std::min(std::abs(multiplier) / dual_size, slack / size));
  }
  return worst;
}

bool has_crossed_bounds(const Problem& problem) {
  for (std::size_t k = 0; k < problem.lower.size(); ++k) {
    if (problem.lower[k] > problem.upper[k] || problem.lower[k] == infinity || problem.upper[k] == -infinity)
      return true;
  }
  return false;
}

bool is_farkas_ray(const Problem& problem, std::span<const double> y, double feasibility_tolerance) {
  const int n = problem.variables();
  if (std::ssize(y) != problem.rows()) return false;
  double margin = 0;
  for (int i = 0; i < problem.rows(); ++i) {
    if (y[i] == 0) continue;
    const double side = y[i] > 0 ? problem.lower[n + i] : problem.upper[n + i];
    if (std::isinf(side)) return false;
    margin += std::abs(y[i]) * infeasibility_margin(std::max(1.0, std::abs(side)), feasibility_tolerance);
  }
  DualBound gap;
  gap.start_without_objective(n);
  gap.add_rows(problem, y);
  // There is no point to measure the reach of noise from, so it is taken from a large one.
  constexpr double large_value = 1e4;
  return gap.over(box_of(problem), std::vector(n, large_value)) > margin;
}

bool is_improving_ray(const Problem& problem, std::span<const double> direction) {
  if (std::ssize(direction) != problem.variables()) return false;
  const double length = largest_entry(direction);
  const std::vector<Sum> rates = with_rows(problem, direction);
  for (int k = 0; k < std::ssize(rates); ++k) {
    const double rate = rates[k].value();
    if (std::abs(rate) <= std::max(cancellation * rates[k].largest, noise * length)) continue;
    if (std::isfinite(rate > 0 ? problem.upper[k] : problem.lower[k])) return false;
  }
  Sum slope;
  for (int j = 0; j < problem.variables(); ++j) slope.add(problem.cost[j] * direction[j]);
  return slope.value() < -1e-13 * slope.largest;
}

}  // namespace bw::lp
