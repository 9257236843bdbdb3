#include "nlp/sqp/merit.hpp"

#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {

void Merit::restart(const Layout& layout, std::span<const double> scales) {
  rows_.clear();
  for (const int i : layout.nonlinear_rows) rows_.push_back({i, scales[i]});
  reluctance_ = 1e-3;
  fell_ = false;
}

void Merit::aim(const Point& from, const Step& step, std::span<const double> multipliers,
                const Bounds& bounds, std::span<const double> weights) {
  const std::size_t n = from.x.size();
  double unpenalised = dot(from.gradient, step.change);
  elastic_cost_ = elastic_change_ = 0;
  for (Row& row : rows_) {
    const std::size_t k = n + row.index;
    const double lower = bounds.lower[k];
    const double upper = bounds.upper[k];
    const double value = from.rows[row.index];
    row.multiplier = multipliers[k];
    row.multiplier_change = step.multipliers[k] - multipliers[k];

    // The slack that minimises M.
    const double wanted = row.penalty > 0 ? value - row.multiplier / row.penalty : value;
    row.slack = std::clamp(wanted, lower, upper);
    double target = value + step.change[k];
    if (weights.empty()) {
      target = std::clamp(target, lower, upper);
    } else {
      const double pull = row.penalty > 0 ? weights[k] / row.penalty : 0;
      if (distance_outside(wanted, lower, upper) > pull)
        row.slack = wanted < lower ? wanted + pull : wanted - pull;
      if (step.states[k] != State::below && step.states[k] != State::above)
        target = std::clamp(target, lower, upper);
      const double cost = weights[k] * distance_outside(row.slack, lower, upper);
      elastic_cost_ += cost;
      elastic_change_ += weights[k] * distance_outside(target, lower, upper) - cost;
    }
    row.slack_change = target - row.slack;
    unpenalised += (row.multiplier - row.multiplier_change) * (value - row.slack);
  }
  unpenalised += elastic_change_;
  choose_penalties(from, unpenalised + 0.5 * std::abs(step.curvature));
  first_slope_ = unpenalised;
  for (const Row& row : rows_) first_slope_ -= row.penalty * std::pow(from.rows[row.index] - row.slack, 2);
}

// Of all scaled penalties with Σ ρᵢ rᵢ² = needed, those of least norm are proportional to rᵢ².
void Merit::choose_penalties(const Point& from, double needed) {
  const auto squared_residual = [&](const Row& row) {
    const double residual = from.rows[row.index] - row.slack;
    return std::abs(residual) > 1e-14 * from.sizes[row.index] ? std::pow(row.scale * residual, 2) : 0;
  };
  double norm = 0;
  for (const Row& row : rows_) norm += std::pow(squared_residual(row), 2);
  const double before = penalty_norm();
  double supplied = 0;
  for (Row& row : rows_) {
    const double least = needed > 0 && norm > 0 ? needed * squared_residual(row) / norm : 0;
    double penalty = row.penalty / (row.scale * row.scale);
    if (penalty > 4 * (least + reluctance_)) penalty = std::sqrt(penalty * (least + reluctance_));
    row.penalty = penalty * row.scale * row.scale;
    supplied += penalty * squared_residual(row);
  }
  if (supplied < needed && norm > 0) {
    for (Row& row : rows_) {
      row.penalty = std::max(row.penalty, needed * squared_residual(row) / norm * row.scale * row.scale);
    }
  }
  const double after = penalty_norm();
  if (fell_ && after > before) reluctance_ *= 2;
  if (after != before) fell_ = after < before;
}

void Merit::raise_penalties() {
  reluctance_ *= 10;
  for (Row& row : rows_) row.penalty = std::max(10 * row.penalty, reluctance_ * row.scale * row.scale);
}

double Merit::penalty_norm() const {
  double sum = 0;
  for (const Row& row : rows_) sum += row.penalty * row.penalty;
  return std::sqrt(sum);
}

// E is convex, so its chord is an upper bound that is smooth along the search.
double Merit::value(const Point& at, double length) const {
  double sum = elastic_cost_ + length * elastic_change_;
  for (const Row& row : rows_) {
    const double residual = at.rows[row.index] - row.slack - length * row.slack_change;
    sum += residual * (0.5 * row.penalty * residual - row.multiplier - length * row.multiplier_change);
  }
  return at.objective + sum;
}

double Merit::slope(const Point& at, double length, std::span<const double> p) const {
  std::vector<double> row_slopes(at.rows.size());
  for (int j = 0; j < std::ssize(p); ++j) at.jacobian.add_column_to(j, p[j], row_slopes);
  double sum = dot(at.gradient, p) + elastic_change_;
  for (const Row& row : rows_) {
    const double residual = at.rows[row.index] - row.slack - length * row.slack_change;
    sum += (row.penalty * residual - row.multiplier - length * row.multiplier_change) *
               (row_slopes[row.index] - row.slack_change) -
           row.multiplier_change * residual;
  }
  return sum;
}

}  // namespace bw::nlp
