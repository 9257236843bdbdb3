// Mehrotra's starting point: least-squares solutions of the rows and of stationarity, shifted into the cone.
#include <algorithm>
#include <cmath>

#include "lp/interior/iterate.hpp"

namespace bw::lp {

bool PathIterate::start() {
  constexpr double free_weight = 1e-4;  // Nothing holds a free variable back, so it takes up the most.
  std::ranges::fill(weights_, free_weight);
  for (const Side& side : sides_) weights_[side.index] = 1;
  if (!factorize_weights({1, 1})) return false;
  estimate_solution();
  shift_into_cone();
  measure();
  return true;
}

// The point nearest to zero's projection on the bounds that meets the rows; and the y that leaves the least
// of the gradient there.
void PathIterate::estimate_solution() {
  constexpr double accuracy = 1e-3;
  for (int k = 0; k < size_; ++k) now_.v[k] = std::clamp(0.0, problem_.lower[k], problem_.upper[k]);
  measure();
  std::vector<double> change;
  std::ranges::fill(right_, 0.0);
  for (int k = n_; k < size_; ++k) right_[k] = -row_residual_[k - n_];
  double allowed = accuracy * (1 + measures_.residual.primal);
  kkt_.solve(right_, change, {allowed, allowed});
  for (int k = 0; k < size_; ++k) now_.v[k] += k < n_ ? change[k] : weights_[k] * change[k];
  measure();

  for (int k = 0; k < size_; ++k) right_[k] = k < n_ ? -stationarity_[k] : 0;
  allowed = accuracy * (1 + measures_.residual.dual);
  kkt_.solve(right_, change, {allowed, allowed});
  for (int k = n_; k < size_; ++k) now_.y[k - n_] = -change[k];
  // With curvature, the same solve says where the objective pulls the point.
  for (int k = 0; k < size_ && problem_.is_quadratic(); ++k)
    now_.v[k] += k < n_ ? change[k] : weights_[k] * change[k];
  measure();
}

void PathIterate::shift_into_cone() {
  std::vector<double>& slack = now_.cone.slack;
  std::vector<double>& dual = now_.cone.dual;
  PrimalDual shortfall;
  for (std::size_t b = 0; b < sides_.size(); ++b) {
    const int k = sides_[b].index;
    const bool boxed = problem_.upper[k] - problem_.lower[k] < infinity;
    slack[b] = distance(sides_[b]);
    dual[b] = sides_[b].sign * stationarity_[k];
    if (boxed) dual[b] = std::max(0.0, dual[b]);
    shortfall = {std::max(shortfall.primal, -slack[b]), std::max(shortfall.dual, -dual[b])};
  }
  constexpr double overshoot = 1.5;
  constexpr double least_shift = 1;  // A start on the boundary would never leave it.
  PrimalDual shift = {std::max(least_shift, overshoot * shortfall.primal),
                      std::max(least_shift, overshoot * shortfall.dual)};

  // A second shift balances the products. A bound far beyond all values stands for infinity: it has no say
  // in that, and gets a multiplier that is small in proportion.
  constexpr double far_factor = 1e3;
  const double far = far_factor * (shift.primal + measures_.largest.primal);
  double products = 0;
  PrimalDual sums;
  for (std::size_t b = 0; b < sides_.size(); ++b) {
    const double near_slack = std::min(slack[b] + shift.primal, far);
    products += near_slack * (dual[b] + shift.dual);
    sums.primal += near_slack;
    sums.dual += dual[b] + shift.dual;
  }
  if (sides_.empty()) return;
  shift.primal += 0.5 * products / sums.dual;
  shift.dual += 0.5 * products / sums.primal;
  for (std::size_t b = 0; b < sides_.size(); ++b) {
    slack[b] += shift.primal;
    dual[b] = (dual[b] + shift.dual) * std::min(1.0, far / slack[b]);
  }
}

}  // namespace bw::lp
