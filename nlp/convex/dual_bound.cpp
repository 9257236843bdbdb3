#include "nlp/convex/dual_bound.hpp"

#include <cmath>

#include "core/numerics.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

// The share of their terms that multipliers from a factorisation leave of a zero.
constexpr double multiplier_rounding = 1e-10;
constexpr double point_rounding = 1e-14;
// Far out along a flat direction, the functions' values are what is left of huge terms.
constexpr double value_rounding = 2e-16;
// A proof of infeasibility must outlast errors of this share in the rows. The box is derived from rows too,
// and may miss the only feasible point by its rounding, which steep tangents magnify.
constexpr double row_rounding = 1e-10;
// A Newton step explains reduced costs if it is this short, relatively, and leaves this share of the largest.
constexpr double longest_explaining_step = 1e-11;
constexpr double unexplained_share = 1e-8;
constexpr int most_conjugate_gradient_steps = 100;

// Solves Hs = b over the variables with a positive `inverse_diagonal`, by conjugate gradients.
std::vector<double> newton_step(const SparseMatrix& hessian, std::span<const double> inverse_diagonal,
                                std::vector<double> residual) {
  const int n = static_cast<int>(residual.size());
  const double goal = unexplained_share * largest_magnitude(residual) / 2;
  std::vector<double> step(n);
  std::vector<double> direction(n);
  std::vector<double> product(n);
  double last_norm = infinity;
  for (int k = 0; k < most_conjugate_gradient_steps && largest_magnitude(residual) > goal; ++k) {
    double norm = 0;
    for (int j = 0; j < n; ++j) norm += inverse_diagonal[j] * residual[j] * residual[j];
    for (int j = 0; j < n; ++j)
      direction[j] = inverse_diagonal[j] * residual[j] + norm / last_norm * direction[j];
    double curvature = 0;
    for (int j = 0; j < n; ++j) {
      product[j] = inverse_diagonal[j] > 0 ? hessian.dot(j, direction) : 0;
      curvature += direction[j] * product[j];
    }
    if (!(curvature > 0)) break;
    for (int j = 0; j < n; ++j) {
      step[j] += norm / curvature * direction[j];
      residual[j] -= norm / curvature * product[j];
    }
    last_norm = norm;
  }
  return step;
}

// Where the curvature is large, no point in doubles has reduced costs of zero. Raises the `rounding` of those
// that a step within the last digits of x would remove. Their size alone says too little: beside the edge of
// a domain the curvature is huge across it, but there is none along it.
void allow_for_curvature(std::span<const double> x, std::span<const double> d, const SparseMatrix& hessian,
                         std::span<double> rounding) {
  const int n = static_cast<int>(x.size());
  const auto reach = [&](int j) { return std::max(1.0, std::abs(x[j])); };
  std::vector<double> inverse_diagonal(n);
  std::vector<double> small(n);
  for (int j = 0; j < n; ++j) {
    double most = rounding[j];
    double diagonal = 0;
    for (int k = hessian.start[j]; k < hessian.start[j + 1]; ++k) {
      most += point_rounding * std::abs(hessian.value[k]) * reach(hessian.index[k]);
      if (hessian.index[k] == j) diagonal = hessian.value[k];
    }
    if (!(std::abs(d[j]) <= most && diagonal > 0)) continue;
    inverse_diagonal[j] = 1 / diagonal;
    small[j] = d[j];
  }
  const std::vector<double> step = newton_step(hessian, inverse_diagonal, small);
  const double allowed = unexplained_share * largest_magnitude(small);
  for (int j = 0; j < n; ++j) {
    if (inverse_diagonal[j] == 0) continue;
    if (!(std::abs(step[j]) <= longest_explaining_step * reach(j))) return;
    if (!(std::abs(small[j] - hessian.dot(j, step)) <= rounding[j] + allowed)) return;
  }
  for (int j = 0; j < n; ++j) rounding[j] = std::max(rounding[j], std::abs(small[j]));
}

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
  std::vector<double> rounding(n);
  for (int j = 0; j < n; ++j) {
    CompensatedSum reduced(z.gradient[j]);
    double terms = std::abs(z.gradient[j]);
    for (int k = z.jacobian.start[j]; k < z.jacobian.start[j + 1]; ++k) {
      const double term = z.jacobian.value[k] * lambda[z.jacobian.index[k]];
      reduced -= term;
      terms += std::abs(term);
    }
    bound.multipliers[j] = reduced.value();
    bound.noise += value_rounding * terms * std::abs(z.x[j]);
    rounding[j] = multiplier_rounding * terms;
  }
  if (hessian != nullptr) allow_for_curvature(z.x, std::span(bound.multipliers).first(n), *hessian, rounding);
  for (int j = 0; j < n; ++j) {
    const double d = bound.multipliers[j];
    if (d == 0) continue;
    double distance = d > 0 ? z.x[j] - bounds.lower[j] : bounds.upper[j] - z.x[j];
    if (std::abs(d) <= rounding[j]) distance = std::min(distance, std::max(1.0, std::abs(z.x[j])));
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
