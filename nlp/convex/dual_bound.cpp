#include "nlp/convex/dual_bound.hpp"

#include <cmath>

#include "core/numerics.hpp"

namespace bw::nlp {
namespace {

// The share of their terms that multipliers from a factorisation leave of a zero.
constexpr double multiplier_rounding = 1e-10;
constexpr double point_rounding = 1e-14;
// Far out along a flat direction, the functions' values are what is left of huge terms.
constexpr double value_rounding = 2e-16;
constexpr double row_rounding = 1e-13;

}  // namespace

DualBound dual_bound(const Point& z, std::span<const double> row_multipliers, const Bounds& bounds,
                     const SparseMatrix* hessian) {
  const int n = static_cast<int>(z.x.size());
  DualBound bound{-infinity, std::vector<double>(n + row_multipliers.size()), std::vector<double>(n)};
  const std::span<double> lambda = std::span(bound.multipliers).subspan(n);
  CompensatedSum total(z.objective);
  for (int i = 0; i < std::ssize(lambda); ++i) {
    const double side = row_multipliers[i] > 0 ? bounds.lower[n + i] : bounds.upper[n + i];
    if (row_multipliers[i] == 0 || std::isinf(side)) continue;
    lambda[i] = row_multipliers[i];
    total += lambda[i] * (side - z.rows[i]);
  }
  for (int j = 0; j < n; ++j) {
    CompensatedSum reduced(z.gradient[j]);
    double terms = std::abs(z.gradient[j]);
    for (int k = z.jacobian.start[j]; k < z.jacobian.start[j + 1]; ++k) {
      const double term = z.jacobian.value[k] * lambda[z.jacobian.index[k]];
      reduced -= term;
      terms += std::abs(term);
    }
    const double d = bound.multipliers[j] = reduced.value();
    bound.noise += value_rounding * terms * std::abs(z.x[j]);
    if (d == 0) continue;
    double rounding = multiplier_rounding * terms;
    for (int k = 0; hessian != nullptr && k < hessian->length(j); ++k) {
      const double reach = std::max(1.0, std::abs(z.x[hessian->indices(j)[k]]));
      rounding += point_rounding * std::abs(hessian->values(j)[k]) * reach;
    }
    double distance = d > 0 ? z.x[j] - bounds.lower[j] : bounds.upper[j] - z.x[j];
    if (std::abs(d) <= rounding) distance = std::min(distance, std::max(1.0, std::abs(z.x[j])));
    bound.losses[j] = std::abs(d) * distance;
    total -= bound.losses[j];
  }
  if (std::isfinite(total.value())) bound.value = total.value() - bound.noise;
  return bound;
}

DualBound farkas_bound(Point z, std::span<const double> row_multipliers, const Bounds& bounds) {
  z.objective = 0;
  std::ranges::fill(z.gradient, 0);
  DualBound bound = dual_bound(z, row_multipliers, bounds);
  double terms = 0;
  for (std::size_t i = 0; i < z.rows.size(); ++i)
    terms += std::abs(bound.multipliers[z.x.size() + i]) * std::max(z.sizes[i], std::abs(z.rows[i]));
  bound.value -= row_rounding * terms;
  return bound;
}

}  // namespace bw::nlp
