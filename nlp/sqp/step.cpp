// One major iteration of SQP: the subproblem, the search along its solution, and the move.
#include "nlp/sqp/line_search.hpp"
#include "nlp/sqp/sqp.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {

void Sqp::linearise() {
  Problem& problem = subproblem_.problem;
  problem.a = point_.jacobian;
  problem.cost = point_.gradient;
  subproblem_.reach = 1 + largest_magnitude(point_.x);
  if (quasi_newton_) {
    problem.hessian = quasi_newton_->matrix();
    subproblem_.low_rank = quasi_newton_->low_rank();
  } else {
    evaluator_.hessian(point_, std::span(multipliers_).subspan(n_), problem.hessian);
  }
  problem.lower.resize(n_ + m_);
  problem.upper.resize(n_ + m_);
  for (int j = 0; j < n_; ++j) {
    problem.lower[j] = bounds_.lower[j] - point_.x[j];
    problem.upper[j] = bounds_.upper[j] - point_.x[j];
  }
  set_row_bounds(1e-13);
}

// A linear row's violation up to `forgiven` is rounding, which dependent rows could not undo together.
void Sqp::set_row_bounds(double forgiven) {
  for (int i = 0; i < m_; ++i) {
    const int k = n_ + i;
    double value = point_.rows[i];
    const double allowed = (layout_->is_nonlinear[k] != 0 ? 1e-15 : forgiven) * point_.sizes[i];
    if (distance_outside(value, bounds_.lower[k], bounds_.upper[k]) <= allowed)
      value = std::clamp(value, bounds_.lower[k], bounds_.upper[k]);
    subproblem_.problem.lower[k] = bounds_.lower[k] - value;
    subproblem_.problem.upper[k] = bounds_.upper[k] - value;
  }
}

// Of the scaled nonlinear rows: at the point, or as the subproblem predicts it after `change`.
double Sqp::total_violation(std::span<const double> change) const {
  double sum = 0;
  for (const int i : layout_->nonlinear_rows) {
    const int k = n_ + i;
    sum += scales_[i] * distance_outside(point_.rows[i] + (change.empty() ? 0 : change[k]), bounds_.lower[k],
                                         bounds_.upper[k]);
  }
  return sum;
}

Step Sqp::solve_subproblem(double least_shift, const Context& context) {
  const auto attempt = [&] {
    subproblem_.states = states_;
    subproblem_.weights.assign(progress_.elastic_weight > 0 ? n_ + m_ : 0, infinity);
    if (progress_.elastic_weight > 0) {
      for (const int i : layout_->nonlinear_rows)
        subproblem_.weights[n_ + i] = progress_.elastic_weight * scales_[i];
    }
    return step_solver_.solve(subproblem_, least_shift, context);
  };
  Step step = attempt();
  if (progress_.elastic_weight == 0 && !layout_->nonlinear_rows.empty()) {
    const double huge = std::max(options_.elastic_weight, 1e-6) * (1 + largest_magnitude(point_.gradient));
    const auto is_huge = [&](int i) { return std::abs(step.multipliers[n_ + i]) > huge * scales_[i]; };
    if (step.status != Status::optimal || std::ranges::any_of(layout_->nonlinear_rows, is_huge)) {
      raise_elastic_weight();
      step = attempt();
    }
  }
  // A weight at which the step gives up feasibility for the objective is too low, and may let it run away.
  for (int round = 0; round < 3 && step.status == Status::optimal && progress_.elastic_weight > 0; ++round) {
    const bool gives_up = total_violation(step.change) > 1.1 * total_violation({}) + 1e-6;
    const double most = 1e2 * options_.elastic_weight * (1 + largest_magnitude(point_.gradient));
    if (!gives_up || progress_.elastic_weight >= most) break;
    progress_.elastic_weight *= 10;
    step = attempt();
  }
  if (step.status == Status::infeasible) {
    set_row_bounds(infinity);
    step = attempt();
  }
  return step;
}

// The Hessian is shifted further while its step goes uphill, or is far longer than can be trusted.
Step Sqp::find_step(const Context& context) {
  const auto length_of = [&](const Step& step) {
    return largest_magnitude(std::span(step.change).first(n_));
  };
  const double trusted =
      std::min(progress_.radius, 10 * options_.major_step_limit * (1 + largest_magnitude(point_.x)));
  const bool only_feasibility = !layout_->has_objective && progress_.elastic_weight == 0 && !quasi_newton_;
  Step step = solve_subproblem(std::max(progress_.least_shift, only_feasibility ? 1e-4 : 0), context);
  for (int attempt = 0; attempt < 8 && step.status == Status::optimal && !only_feasibility; ++attempt) {
    const double length = length_of(step);
    const std::span<const double> p = std::span(step.change).first(n_);
    double model_change = dot(point_.gradient, p);
    for (const int i : layout_->nonlinear_rows) {
      const int k = n_ + i;
      model_change -= std::abs(step.multipliers[k]) *
                      distance_outside(point_.rows[i], bounds_.lower[k], bounds_.upper[k]);
    }
    const bool uphill = step.curvature < 0 && model_change > 0;
    if (!uphill && length <= trusted) break;
    // Along a flat direction the length is about inversely proportional to the shift.
    const double shift =
        uphill ? step.shift - 2 * step.curvature / dot(p, p)
               : step.shift + std::abs(step.curvature) / dot(p, p) * std::min(length / trusted, 1e3);
    Step shorter =
        solve_subproblem(std::max(shift, step.shift > 0 ? (2 << attempt) * step.shift : 1e-8), context);
    // Outside elastic mode, a shift cannot shorten the part of the step that the rows force.
    const bool forced = !uphill && step.shift > 0 && progress_.elastic_weight == 0;
    if (shorter.status != Status::optimal || (forced && length_of(shorter) > 0.9 * length)) break;
    step = std::move(shorter);
  }
  // Without an objective the true multipliers are zero, and the step is the shortest Newton step.
  if (step.status == Status::optimal && !layout_->has_objective && progress_.elastic_weight == 0)
    std::ranges::fill(step.multipliers, 0);
  return step;
}

// Beyond the subproblem's solution only if all rows are linear, and then up to the nearest bound.
double Sqp::longest_step(const Step& step) const {
  if (!layout_->nonlinear_rows.empty()) return 1;
  double longest = 100;
  for (int k = 0; k < n_ + m_; ++k) {
    const double change = step.change[k];
    const double room = change > 0 ? subproblem_.problem.upper[k] : subproblem_.problem.lower[k];
    if (std::abs(change) > 1e-13) longest = std::min(longest, room / change);
  }
  return longest < 1.01 ? 1 : longest;
}

// The first, the longest and the shortest length that are worth a try.
LineSearch Sqp::plan_search(const Step& step, double noise) const {
  const std::span<const double> p = std::span(step.change).first(n_);
  double length_of_nonlinear = 0;
  double relative = 0;
  for (const int j : layout_->nonlinear_variables)
    length_of_nonlinear = std::max(length_of_nonlinear, std::abs(p[j]));
  for (int j = 0; j < n_; ++j) relative = std::max(relative, std::abs(p[j]) / (1e-8 + std::abs(point_.x[j])));
  const double limit = options_.major_step_limit * (1 + largest_magnitude(point_.x)) / length_of_nonlinear;
  LineSearch line{std::min(1.0, limit), std::min(longest_step(step), limit), 0,
                  options_.line_search_tolerance, noise};
  line.shortest = std::min(line.first, std::max(1e-15 / relative, 1e-12 * line.first));
  return line;
}

bool Sqp::exceeds_violation_limit(const Point& trial) const {
  return std::ranges::any_of(layout_->nonlinear_rows, [&](int i) {
    const double limit =
        options_.violation_limit * std::max({1 / scales_[i], first_violations_[i], point_.sizes[i]});
    return distance_outside(trial.rows[i], bounds_.lower[n_ + i], bounds_.upper[n_ + i]) > limit;
  });
}

bool Sqp::search(const Step& step, const Limits& limits) {
  const std::span<const double> p = std::span(step.change).first(n_);
  const double length_of_p = largest_magnitude(p);
  merit_.aim(point_, step, multipliers_, bounds_, subproblem_.weights);
  const Sample origin{0, merit_.value(point_, 0), merit_.first_slope()};
  double size = 1 + std::abs(origin.value);
  for (int i = 0; i < m_; ++i) size += std::abs(step.multipliers[n_ + i]) * point_.sizes[i] * 1e-2;
  const double noise = options_.function_precision * size;
  if (!(*origin.slope < noise)) return false;

  const bool with_slopes = options_.derivative_line_search && !evaluator_.functions().estimates();
  bool too_violated = false;
  Point trial;
  double sampled = 0;
  const auto move = [&](double length, Derivatives wanted) {
    check_limits(limits);
    sampled = length;
    trial.x.resize(n_);
    for (int j = 0; j < n_; ++j)
      trial.x[j] = std::clamp(point_.x[j] + length * p[j], bounds_.lower[j], bounds_.upper[j]);
    return evaluator_.evaluate(trial, wanted, limits, bounds_.lower, bounds_.upper);
  };
  const auto sample = [&](double length) -> std::optional<Sample> {
    if (!move(length, with_slopes ? progress_.derivatives : Derivatives::none)) return std::nullopt;
    if (exceeds_violation_limit(trial)) {
      too_violated = true;
      return std::nullopt;
    }
    return Sample{length, merit_.value(trial, length),
                  with_slopes ? std::optional(merit_.slope(trial, length, p)) : std::nullopt};
  };

  LineSearch line = plan_search(step, noise);
  double length = line.run(origin, sample);
  while (length > 0 && !(with_slopes && sampled == length) && !move(length, progress_.derivatives)) {
    line.first = line.longest = 0.9 * length;  // The values are defined there, but not the derivatives.
    length = line.first > line.shortest ? line.run(origin, sample) : 0;
  }
  if (length == 0) return false;

  const bool gained = origin.value - merit_.value(trial, length) > 10 * noise && length > 1e-7 * line.first;
  progress_.idle = gained ? 0 : progress_.idle + 1;
  if (gained) progress_.failures = 0;
  progress_.least_shift = progress_.least_shift > 1e-12 && length < 1 ? progress_.least_shift / 10 : 0;
  progress_.radius = length < 0.2 * line.first
                         ? 4 * length * length_of_p
                         : std::max(progress_.radius, length * length_of_p) * (length < line.first ? 1 : 4);
  if (too_violated && length < 0.1) merit_.raise_penalties();
  accept(std::move(trial), step, length);
  if (length < 1e-3 && !switch_to_central(limits) && progress_.elastic_weight == 0 &&
      total_violation({}) > 1e-4) {
    raise_elastic_weight();  // The linearised rows are a poor guide here.
  }
  return true;
}

void Sqp::update_quasi_newton(const Point& next, const Step& step, double length) {
  const std::span<const double> lambda = std::span(multipliers_).subspan(n_);
  // Curvature that was learnt with the huge multipliers of elastic mode would take long to unlearn.
  const double size = std::max(largest_magnitude(lambda), largest_magnitude(next.gradient));
  const bool elastic = progress_.elastic_weight > 0;
  if (elastic && size < 1e-2 * progress_.largest_multiplier) {
    quasi_newton_->reset();
    progress_.largest_multiplier = 0;
  }
  progress_.largest_multiplier = std::max(progress_.largest_multiplier, largest_magnitude(lambda));

  std::vector<double> s(n_);
  std::vector<double> y(n_);
  for (const int j : layout_->nonlinear_variables) {
    s[j] = next.x[j] - point_.x[j];
    y[j] = next.gradient[j] - point_.gradient[j] -
           (next.jacobian.dot(j, lambda) - point_.jacobian.dot(j, lambda));
  }
  // Across the rows, the Lagrangian may bend downwards even at a minimum. The augmented one does not, so
  // its term ω JᵀΔc comes before any damping.
  std::vector<double> row_changes(m_);
  for (const int i : layout_->nonlinear_rows) {
    if (step.states[n_ + i] != State::free)
      row_changes[i] = scales_[i] * scales_[i] * (next.rows[i] - point_.rows[i]);
  }
  std::vector<double> across(n_);
  for (const int j : layout_->nonlinear_variables) across[j] = next.jacobian.dot(j, row_changes);
  const double lacking = 0.2 * length * length * step.curvature - dot(s, y);
  if (lacking > 0 && dot(s, y) < 0 && dot(s, across) > 0.2 * std::sqrt(dot(s, s) * dot(across, across)))
    add_scaled(lacking / dot(s, across), across, y);
  quasi_newton_->update(std::move(s), std::move(y));
}

void Sqp::accept(Point next, const Step& step, double length) {
  const double share = std::min(length, 1.0);
  for (int k = 0; k < n_ + m_; ++k) {
    multipliers_[k] += (layout_->is_nonlinear[k] != 0 ? share : 1) * (step.multipliers[k] - multipliers_[k]);
  }
  if (quasi_newton_) update_quasi_newton(next, step, length);
  point_ = std::move(next);
  progress_.last_length = length;
}

}  // namespace bw::nlp
