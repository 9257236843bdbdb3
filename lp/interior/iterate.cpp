#include "lp/interior/iterate.hpp"

#include <algorithm>
#include <cmath>

namespace bw::lp {
namespace {

struct Magnitudes {
  double largest = 0;
  double squares = 0;
  int count = 0;

  void include(std::span<const double> values) {
    for (const double value : values) {
      largest = std::max(largest, std::abs(value));
      squares += value * value;
    }
    count += static_cast<int>(values.size());
  }
  double typical() const {
    constexpr double least = 1e-2;  // The problem is scaled, and its solution may be zero.
    return std::max(least, std::sqrt(squares / std::max(1, count)));
  }
};

double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace

PathIterate::PathIterate(const Problem& problem, KktSystem& kkt)
    : problem_(problem),
      kkt_(kkt),
      n_(problem.variables()),
      size_(n_ + problem.rows()),
      stationarity_(size_),
      row_residual_(problem.rows()),
      weights_(size_),
      right_(size_) {
  for (int k = 0; k < size_; ++k) {
    if (is_equation(k)) continue;
    if (problem.lower[k] > -infinity) sides_.push_back({k, 1, problem.lower[k]});
    if (problem.upper[k] < infinity) sides_.push_back({k, -1, problem.upper[k]});
  }
  now_.v.resize(size_);
  now_.y.resize(problem.rows());
  for (auto* values : {&now_.cone.slack, &now_.cone.dual, &mismatch_, &inverse_slack_})
    values->resize(sides_.size());
}

// A row's value is eliminated, which inverts its weight.
bool PathIterate::factorize_weights(PrimalDual typical) {
  for (int k = n_; k < size_; ++k) weights_[k] = is_equation(k) ? 0 : 1 / weights_[k];
  return kkt_.factorize(weights_, typical);
}

bool PathIterate::factorize() {
  std::ranges::fill(weights_, 0.0);
  for (std::size_t b = 0; b < sides_.size(); ++b) {
    inverse_slack_[b] = 1 / now_.cone.slack[b];
    weights_[sides_[b].index] += now_.cone.dual[b] * inverse_slack_[b];
  }
  return factorize_weights(measures_.typical);
}

void PathIterate::measure() {
  const SparseMatrix& a = problem_.a;
  const bool quadratic = problem_.is_quadratic();
  PathMeasures result;
  double curvature = 0;  // ½ xᵀHx
  for (int k = n_; k < size_; ++k) {
    row_residual_[k - n_] = -now_.v[k];
    stationarity_[k] = is_equation(k) ? 0 : now_.y[k - n_];
    if (is_equation(k)) result.objective.dual += now_.y[k - n_] * now_.v[k];
  }
  for (int j = 0; j < n_; ++j) {
    const double x = now_.v[j];
    const double hx = quadratic ? problem_.hessian.dot(j, now_.v) : 0;
    stationarity_[j] = problem_.cost[j] + hx - a.dot(j, now_.y);
    a.add_column_to(j, x, row_residual_);
    result.objective.primal += problem_.cost[j] * x;
    curvature += 0.5 * hx * x;
  }
  for (std::size_t b = 0; b < sides_.size(); ++b) {
    const Side& side = sides_[b];
    const double dual = now_.cone.dual[b];
    stationarity_[side.index] -= side.sign * dual;
    result.objective.dual += side.sign * dual * side.bound;
    result.mu += now_.cone.slack[b] * dual;
    // A slack can be far smaller than the rounding error of its variable.
    constexpr double rounding = 1e-15;
    const double mismatch = distance(side) - now_.cone.slack[b];
    const double noise = rounding * (std::abs(side.bound) + now_.cone.slack[b]);
    mismatch_[b] = std::abs(mismatch) > noise ? mismatch : 0;
  }
  result.mu /= std::max(1, now_.cone.size());
  result.objective.primal += problem_.offset + curvature;
  result.objective.dual += problem_.offset - curvature;
  result.residual = {std::max(largest_magnitude(row_residual_), largest_magnitude(mismatch_)),
                     largest_magnitude(stationarity_)};
  Magnitudes values;
  values.include(now_.v);
  Magnitudes multipliers;
  multipliers.include(now_.y);
  multipliers.include(now_.cone.dual);
  result.largest = {values.largest, multipliers.largest};
  result.typical = {values.typical(), multipliers.typical()};
  measures_ = result;
}

// An error is harmless well below the residual that the step is to close, or below the smallest slacks and
// multipliers, which are about μ over the largest of their partners.
PrimalDual PathIterate::allowed_errors() const {
  constexpr double share = 0.05;
  constexpr double beyond_extremes = 10;  // The largest partner is seldom the one that an error meets.
  constexpr double attainable = 1e-13;
  const PathMeasures& m = measures_;
  return {std::max({share * m.residual.primal, beyond_extremes * m.mu / (1 + m.largest.dual),
                    attainable * m.typical.primal}),
          std::max({share * m.residual.dual, beyond_extremes * m.mu / (1 + m.largest.primal),
                    attainable * m.typical.dual})};
}

double PathIterate::newton_step(const std::vector<double>& targets, double laxity, PathVector& step) {
  const std::vector<double>& dual = now_.cone.dual;
  for (int k = 0; k < size_; ++k) right_[k] = -stationarity_[k];
  for (std::size_t b = 0; b < sides_.size(); ++b)
    right_[sides_[b].index] += sides_[b].sign * (targets[b] - dual[b] * mismatch_[b]) * inverse_slack_[b];
  for (int k = n_; k < size_; ++k) right_[k] = weights_[k] * right_[k] - row_residual_[k - n_];
  const PrimalDual allowed = allowed_errors();
  const double error = kkt_.solve(right_, step.v, {laxity * allowed.primal, laxity * allowed.dual});

  const std::span<const double> residual = kkt_.residual();
  step.y.resize(problem_.rows());
  for (int k = n_; k < size_; ++k) {
    const double dy = -step.v[k];
    step.y[k - n_] = dy;
    step.v[k] = weights_[k] == 0 ? 0 : right_[k] + row_residual_[k - n_] - weights_[k] * dy;
    // Far from its bounds a row takes up the solve's error in its value, where it does the least harm.
    if (weights_[k] * allowed.dual > allowed.primal) step.v[k] -= residual[k];
  }
  step.cone.slack.resize(sides_.size());
  step.cone.dual.resize(sides_.size());
  for (std::size_t b = 0; b < sides_.size(); ++b) {
    const double change = sides_[b].sign * step.v[sides_[b].index] + mismatch_[b];
    step.cone.slack[b] = change;
    step.cone.dual[b] = (targets[b] - dual[b] * change) * inverse_slack_[b];
  }
  return error;
}

bool PathIterate::allows(const PathVector& step, PrimalDual length) const {
  if (!problem_.is_quadratic()) return true;
  const double common = std::min(length.primal, length.dual);
  const double limit = std::max((1 - common) * measures_.residual.dual, allowed_errors().dual);
  for (int j = 0; j < n_; ++j) {
    const double left = (1 - length.dual) * stationarity_[j] +
                        (length.primal - length.dual) * problem_.hessian.dot(j, step.v);
    if (std::abs(left) > limit) return false;
  }
  return true;
}

void PathIterate::move(const PathVector& step, PrimalDual length) {
  const auto add = [](double factor, const std::vector<double>& change, std::vector<double>& values) {
    for (std::size_t k = 0; k < values.size(); ++k) values[k] += factor * change[k];
  };
  add(length.primal, step.v, now_.v);
  add(length.primal, step.cone.slack, now_.cone.slack);
  add(length.dual, step.y, now_.y);
  add(length.dual, step.cone.dual, now_.cone.dual);
  measure();
}

void PathIterate::make_room_for(const PathVector& step) {
  // Long steps need slacks above the residuals, and multipliers above those of the solution.
  constexpr PrimalDual headroom = {10, 100};
  const PrimalDual least = {headroom.primal * measures_.residual.primal,
                            headroom.dual * measures_.largest.dual};
  lp::make_room_for(step.cone, least, now_.cone);
  measure();
}

Solution PathIterate::solution(const PathVector& at) const {
  Solution result;
  result.values = at.v;
  result.multipliers.resize(n_);
  result.multipliers.insert(result.multipliers.end(), at.y.begin(), at.y.end());
  result.states.resize(size_);
  for (int k = n_; k < size_; ++k) result.states[k] = is_equation(k) ? State::equal : State::free;
  for (std::size_t b = 0; b < sides_.size(); ++b) {
    const Side& side = sides_[b];
    if (side.index < n_) result.multipliers[side.index] += side.sign * at.cone.dual[b];
  }
  for (std::size_t b = 0; b < sides_.size(); ++b) {
    const Side& side = sides_[b];
    if (side.sign * result.multipliers[side.index] > at.cone.slack[b])
      result.states[side.index] = side.sign > 0 ? State::lower : State::upper;
  }
  return result;
}

}  // namespace bw::lp
