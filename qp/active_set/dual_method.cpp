#include "qp/active_set/dual_method.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bw::qp {
namespace {

constexpr double smallest_rate = 1e-9;

double gain(double step, double violation, double reach) {
  return reach > 0 ? step * (violation - 0.5 * step * reach) : step * violation;
}

}  // namespace

bool DualMethod::start() {
  bound_ = -infinity;
  for (int round = 0; round < 20 + problem_.n; ++round) {
    if (it_.snap() > 1e12) it_.snap();
    it_.minimize();
    it_.compute_multipliers(it_.gradient);
    tolerance_ = it_.dual_tolerance();
    const kernels::Choice worst = it_.worst_multiplier();
    if (worst.value <= tolerance_) return true;
    if (round % 8 == 7 && it_.limit_reached()) return false;
    ++iterations_;
    // Without curvature the multipliers do not depend on the point, so all bounds can be switched at once.
    bool switched = false;
    for (int k = 0; k < problem_.size && !problem_.is_quadratic(); ++k) {
      const double multiplier = it_.multipliers[k];
      const bool wrong = multiplier < it_.multiplier_floor[k] - tolerance_ ||
                         multiplier > it_.multiplier_ceiling[k] + tolerance_;
      if (!wrong || it_.member[k] == 0 || std::isinf(multiplier > 0 ? it_.lower[k] : it_.upper[k])) continue;
      it_.set_state(k, it_.side_state(k, multiplier > 0));
      switched = true;
    }
    if (!switched && !mend_multiplier(worst.index)) return false;
  }
  return false;
}

// Releases k. If that leaves a flat direction, the objective falls along it, and some constraint in its
// way takes k's place: k's own other bound if there is one, since that changes no multiplier.
bool DualMethod::mend_multiplier(int k) {
  const bool to_lower = it_.multipliers[k] > 0;
  const State state = it_.states[k];
  it_.release(k);
  if (!it_.factors->has_flat()) return true;
  int best = k;
  bool at_lower = to_lower;
  if (std::isinf(to_lower ? it_.lower[k] : it_.upper[k])) {
    it_.factors->flat_direction(it_.step);
    it_.update_rows();
    it_.compute_rates();
    const double sign = (it_.rates[k] < 0) == to_lower ? 1 : -1;
    const double smallest = 1e-6 * it_.simd.largest_magnitude(it_.step.x.data(), problem_.width);
    double shortest = infinity;
    for (int other = 0; other < problem_.size; ++other) {
      const double rate = sign * it_.rates[other];
      if (std::abs(rate) <= smallest || it_.member[other] != 0) continue;
      const double room =
          rate < 0 ? it_.values[other] - it_.lower[other] : it_.upper[other] - it_.values[other];
      const double step = (std::max(room, 0.0) + it_.tolerance(other)) / std::abs(rate);
      if (step >= shortest) continue;
      shortest = step;
      best = other;
      at_lower = rate < 0;
    }
    if (shortest == infinity) {
      it_.add(k, state);
      it_.hold_flat();
      return false;
    }
  }
  const bool added = it_.add(best, it_.side_state(best, at_lower));
  it_.hold_flat();
  return added;
}

Status DualMethod::run(const RelaxationLimits& limits, std::int64_t iteration_limit) {
  pending_ = -1;
  stalled_ = 0;
  perturbed_ = false;
  if (!compute_bound()) return Status::numerical_failure;
  const std::int64_t patience = 200 + 10 * static_cast<std::int64_t>(problem_.size);
  const std::int64_t last_iteration = iterations_ + std::min(iteration_limit, patience);
  if (bound_ >= problem_.objective_scale * limits.current_cutoff()) return Status::cutoff;
  for (;;) {
    const int p = it_.most_violated().index;
    if (p < 0) return !perturbed_ && confirms_optimum() ? Status::optimal : stop(Status::numerical_failure);
    if (it_.member[p] != 0) return stop(Status::numerical_failure);
    if (const auto status = enforce(p, limits, last_iteration)) {
      const bool gave_up = status == Status::iteration_limit && patience < iteration_limit;
      return stop(gave_up ? Status::numerical_failure : *status);
    }
    if (stalled_ > 30 + problem_.n / 4) perturb();
    if (it_.factors->is_worn() && !perturbed_) {
      it_.rebuild();
      it_.refresh();
      if (!start() || !compute_bound()) return stop(Status::numerical_failure);
    }
  }
}

Status DualMethod::stop(Status status) {
  if (status == Status::infeasible) {
    bound_ = infinity;
  } else if (status == Status::cutoff) {
    return status;
  } else if (status == Status::numerical_failure || perturbed_ || !compute_bound()) {
    bound_ = -infinity;
  }
  if (perturbed_) it_.refresh();
  return status;
}

// Raises the multiplier of the violated constraint p until p joins the working set.
std::optional<Status> DualMethod::enforce(int p, const RelaxationLimits& limits,
                                          std::int64_t last_iteration) {
  const bool below = it_.values[p] < it_.lower[p];
  const double sign = below ? 1 : -1;
  const double goal = below ? it_.lower[p] : it_.upper[p];
  double violation = sign * (goal - it_.values[p]);
  pending_ = p;
  pending_goal_ = goal;
  for (;;) {
    if (iterations_ >= last_iteration) return Status::iteration_limit;
    if ((++iterations_ % 32 == 0 || problem_.size > 2000) && limits.limits != nullptr) {
      if (const auto status = limits.limits->reached()) return status;
    }
    const double reach = it_.respond(p);
    if (it_.factors->has_flat()) return Status::numerical_failure;
    const auto [blocking, step] =
        it_.simd.ratio_test(ratio_test(sign, reach > 0 ? violation / reach : infinity));
    if (step == infinity) {
      for (int k = problem_.width; k < problem_.size; ++k) it_.rates[k] *= sign;
      return confirms_infeasibility() ? Status::infeasible : Status::numerical_failure;
    }
    it_.move(it_.step, sign * step);
    it_.simd.add_scaled(sign * step, it_.rates.data(), it_.multipliers.data(), problem_.size);
    const double gained = gain(step, violation, reach);
    bound_ += gained;
    violation = std::max(0.0, violation - step * reach);
    stalled_ = gained > 1e-13 * std::abs(bound_) + 1e-14 ? 0 : stalled_ + 1;

    const double cutoff = problem_.objective_scale * limits.current_cutoff();
    if (bound_ >= cutoff && !perturbed_) {
      if (!compute_bound()) return Status::numerical_failure;
      if (bound_ >= cutoff) return Status::cutoff;
    }
    if (blocking < 0) break;
    it_.release(blocking);
    if (!it_.factors->has_flat()) continue;
    if (!slide_to(p, goal)) return Status::numerical_failure;
    break;
  }
  if (!it_.add(p, it_.side_state(p, below))) return Status::numerical_failure;
  if (!problem_.is_row(p)) it_.place(p, goal);
  it_.hold_flat();
  pending_ = -1;
  return std::nullopt;
}

kernels::RatioTest DualMethod::ratio_test(double sign, double longest) const {
  return {it_.multipliers.data(),
          it_.rates.data(),
          it_.multiplier_floor.data(),
          it_.multiplier_ceiling.data(),
          it_.member.data(),
          problem_.size,
          sign,
          0.1 * tolerance_,
          smallest_rate,
          longest};
}

bool DualMethod::slide_to(int p, double goal) {
  Direction& step = it_.step;
  it_.factors->flat_direction(step);
  const double rate = problem_.dot(p, step.x.data());
  if (!(std::abs(rate) > 0.1 * smallest_rate)) return false;
  const double length = (goal - problem_.dot(p, it_.values.data())) / rate;
  if (problem_.is_quadratic()) {
    problem_.multiply_hessian(step, it_.packing);
    it_.simd.add_scaled(length, step.hx.data(), it_.multipliers.data(), problem_.width);
  }
  it_.move(step, length);
  return true;
}

// Gives the idle constraints small random multipliers, by shifting the costs to match.
void DualMethod::perturb() {
  const double size = 1e-6 * std::max(1.0, it_.simd.largest_magnitude(it_.gradient.data(), problem_.width));
  for (int k = 0; k < problem_.size; ++k) {
    if (it_.states[k] != State::lower && it_.states[k] != State::upper) continue;
    const double shift = (it_.states[k] == State::lower ? size : -size) * random_.uniform(0.5, 1);
    it_.multipliers[k] += shift;
    problem_.add_normal(k, shift, it_.gradient.data());
  }
  perturbed_ = true;
  stalled_ = 0;
}

// By convexity f(y) ≥ f(x) + gᵀ(y − x), and gᵀy = Σ λ_k a_kᵀy ≥ Σ λ_k b_k for any feasible y if the
// multipliers have the right signs. Returns whether they do.
bool DualMethod::compute_bound() {
  const kernels::Table& simd = it_.simd;
  const double* x = it_.values.data();
  double* multipliers = it_.multipliers.data();
  // Steps far longer than x itself have left their rounding errors in the gradient.
  if (it_.travel > 1e3 * (1 + simd.largest_magnitude(x, problem_.width))) {
    it_.refresh();
    std::ranges::copy(it_.gradient, multipliers);
    problem_.subtract_rows(it_.factors->working_rows(), multipliers, it_.packing);
    if (problem_.is_row(pending_)) problem_.add_normal(pending_, -multipliers[pending_], multipliers);
  }
  bound_ = it_.objective() - simd.dot(it_.gradient.data(), x, problem_.width) +
           simd.dot(multipliers, x, problem_.width);
  for (const int k : it_.factors->working_rows()) bound_ += multipliers[k] * it_.target(k);
  tolerance_ = it_.dual_tolerance();
  if (pending_ < 0) return std::isfinite(bound_) && it_.dual_error() <= 10 * tolerance_;

  const double multiplier = std::exchange(multipliers[pending_], 0.0);
  bound_ += multiplier * (problem_.is_row(pending_) ? pending_goal_ : pending_goal_ - x[pending_]);
  const bool holds = std::isfinite(bound_) && it_.dual_error() <= 10 * tolerance_;
  multipliers[pending_] = multiplier;
  return holds;
}

bool DualMethod::confirms_optimum() {
  pending_ = -1;
  if (!compute_bound() || (!it_.rows_are_current && it_.most_violated().index >= 0)) return false;
  double gap = 0;
  double terms = 0;
  for (const int k : it_.factors->working_rows()) {
    gap += std::abs(it_.multipliers[k] * (it_.values[k] - it_.target(k)));
    terms += std::abs(it_.multipliers[k] * it_.values[k]);
  }
  return gap <= 0.1 * it_.settings.optimality_tolerance * (1 + std::abs(bound_)) + 1e-13 * terms;
}

// Σ y_i a_iᵀx is at least Σ y_i b_i by the rows, and at most so much by the variables' bounds.
bool DualMethod::confirms_infeasibility() {
  Vector& y = it_.rates;
  std::fill_n(y.begin(), problem_.width, 0.0);
  double excess = 0;
  double terms = 0;
  double largest = 0;
  for (int k = problem_.width; k < problem_.size; ++k) {
    if (y[k] == 0) continue;
    const double bound = y[k] > 0 ? it_.lower[k] : it_.upper[k];
    if (std::isinf(bound) || std::abs(y[k]) < 1e-13) {
      y[k] = 0;
      continue;
    }
    excess += y[k] * bound;
    terms += std::abs(y[k] * bound);
    largest = std::max(largest, std::abs(y[k]));
    problem_.add_normal(k, y[k], y.data());
  }
  for (int j = 0; j < problem_.n; ++j) {
    if (y[j] == 0) continue;
    const double bound = y[j] > 0 ? it_.upper[j] : it_.lower[j];
    // An entry that should have cancelled is charged for a value far beyond the present one.
    const double far = 1e3 * (1 + std::abs(it_.values[j]));
    const bool cancelled = std::abs(y[j]) <= 1e-11 * largest && std::abs(bound) > far;
    const double term = cancelled ? std::abs(y[j]) * far : y[j] * bound;
    excess -= term;
    terms += std::abs(term);
  }
  return excess > 1e-13 * terms && excess > 1e-4 * it_.settings.feasibility_tolerance;
}

Penalties DualMethod::penalties(int j, double down, double up) {
  const double distance[2] = {it_.values[j] - down, up - it_.values[j]};
  double gains[2] = {};
  const bool is_free = it_.member[j] == 0;
  const double reach = is_free ? it_.respond(j) : 0;
  const kernels::Steps steps = is_free ? it_.simd.longest_steps(ratio_test(1, infinity)) : kernels::Steps{};
  for (const int side : {0, 1}) {
    const double sign = side == 0 ? -1 : 1;
    if (side == 0 ? down < it_.outer_lower[j] : up > it_.outer_upper[j]) {
      gains[side] = infinity;
    } else if (distance[side] <= it_.tolerance(j) || it_.factors->has_flat()) {
      continue;
    } else if (!is_free) {
      gains[side] = std::max(0.0, sign * it_.multipliers[j] * distance[side]);
    } else {
      // Without curvature or a block the child looks infeasible, but only a solve would prove that.
      const double longest = (reach > 0 ? 1 / reach : 1e4 * (1 + std::abs(bound_))) * distance[side];
      gains[side] =
          gain(std::min(longest, side == 0 ? steps.backward : steps.forward), distance[side], reach);
    }
  }
  return {gains[0], gains[1]};
}

}  // namespace bw::qp
