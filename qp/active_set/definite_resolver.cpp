#include "qp/active_set/definite_resolver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bw::qp {
namespace {

constexpr int most_idle = 12;  // Tracked outside the working set, between solves.
constexpr int most_violated_at_once = 8;

int capacity(const ScaledProblem& problem, std::span<const std::uint8_t> integer) {
  const auto residents = static_cast<int>(std::ssize(integer) - std::ranges::count(integer, 0));
  return std::min(problem.m, residents + most_idle + most_violated_at_once) + problem.n;
}

}  // namespace

DefiniteResolver::DefiniteResolver(const ScaledProblem& problem, const Bounds& bounds, Gram& gram,
                                   std::span<const std::uint8_t> integer, double optimality_tolerance)
    : problem_(problem),
      bounds_(bounds),
      gram_(gram),
      resident_(integer.begin(), integer.end()),
      slack_(0.01 * optimality_tolerance),
      tableau_(problem, capacity(problem, integer)),
      states_(problem.size, State::free),
      values_(problem.size),
      multipliers_(problem.size),
      point_(problem.width),
      amounts_(problem.size),
      active_(problem.size) {
  if (!has_rows()) resident_.assign(problem.n, 1);
  resident_.resize(problem.size);
  ranking_.reserve(problem.size);
}

void DefiniteResolver::copy_from(const DefiniteResolver& other) {
  tableau_.copy_from(other.tableau_);
  states_ = other.states_;
  values_ = other.values_;
  multipliers_ = other.multipliers_;
  bound_ = other.bound_;
  worn_ = other.worn_;
}

State DefiniteResolver::side_state(int k, bool at_lower) const {
  return bounds_.lower[k] == bounds_.upper[k] ? State::equal : at_lower ? State::lower : State::upper;
}

Status DefiniteResolver::solve(const RelaxationLimits& limits) {
  const std::int64_t patience = 100 + 5 * static_cast<std::int64_t>(problem_.size);
  const std::int64_t last_iteration = iterations_ + std::min(limits.iterations, patience);
  adopt_states();
  restart();
  for (int refinements = 0; refinements < 3;) {
    if (const int p = most_violated(); p >= 0) {
      const std::optional<Status> status = enforce(p, limits, last_iteration);
      if (!status) continue;
      if (status == Status::numerical_failure ||
          (status == Status::iteration_limit && patience < limits.iterations))
        break;
      return *status;
    }
    const bool accurate = evaluate();
    if (bound_ >= problem_.objective_scale * limits.current_cutoff()) return Status::cutoff;
    if (!accurate) {
      worn_ |= ++refinements > 1;
      refine();
    } else if (!track_violated()) {
      for (int p = 0; p < tableau_.size(); ++p) {
        const int k = tableau_.constraint(p);
        if (tableau_.is_swept(p) && !problem_.is_row(k)) values_[k] = target(k);
        if (!tableau_.is_swept(p)) multipliers_[k] = 0;
      }
      return Status::optimal;
    } else if (most_violated() < 0) {
      break;
    }
  }
  worn_ = true;
  return Status::numerical_failure;
}

// Lists in `ranking_` what the states put into the working set, after fitting them to the bounds.
void DefiniteResolver::fit_states() {
  ranking_.clear();
  for (int k = 0; k < problem_.size; ++k) {
    if (states_[k] == State::free) continue;
    const State state = states_[k];
    const bool at_lower = state == State::equal ? multipliers_[k] >= 0 : state == State::lower;
    const bool on_bound = state == State::lower || state == State::upper || state == State::equal;
    const bool exists = k < problem_.n || problem_.is_row(k);
    states_[k] = on_bound && exists && std::isfinite(at_lower ? bounds_.lower[k] : bounds_.upper[k])
                     ? side_state(k, at_lower)
                     : State::free;
    if (states_[k] != State::free) ranking_.emplace_back(0, k);
  }
}

// Sweeps by the difference between the tableau's working set and the states, or afresh if that is less.
void DefiniteResolver::adopt_states() {
  fit_states();
  int leaving = 0;
  int staying = 0;
  for (int p = 0; p < tableau_.size(); ++p) {
    const bool wanted = states_[tableau_.constraint(p)] != State::free;
    leaving += tableau_.is_swept(p) && !wanted;
    staying += tableau_.is_swept(p) && wanted;
  }
  if (worn_ || tableau_.sweeps() > 100 + 20 * tableau_.size() ||
      leaving > (has_rows() ? staying + 4 : problem_.n)) {
    has_rows() ? tableau_.clear() : tableau_.load_hessian(problem_);
    worn_ = false;
  }
  const bool afresh = tableau_.size() == 0;
  for (int p = tableau_.size() - 1; p >= 0; --p) {
    const int k = tableau_.constraint(p);
    if (!tableau_.is_swept(p) || states_[k] != State::free) continue;
    tableau_.sweep(p, State::free);
    if (resident_[k] == 0) tableau_.forget(p);
  }
  for (const auto& [unused, k] : ranking_) {
    if (tableau_.position(k) < 0 && !tableau_.is_full()) tableau_.track(k, gram_);
    const int p = tableau_.position(k);
    if (p >= 0 && tableau_.is_swept(p)) {
      tableau_.set_sign(p, states_[k]);
    } else if (p >= 0 && tableau_.reach(p) > 0) {
      tableau_.sweep(p, states_[k]);
    } else {
      states_[k] = State::free;
      if (p >= 0 && resident_[k] == 0) tableau_.forget(p);
    }
  }
  for (int j = 0; afresh && j < problem_.n; ++j) {
    if (resident_[j] != 0 && tableau_.position(j) < 0) tableau_.track(j, gram_);
  }
  tableau_.work += 100 + problem_.size + 4 * tableau_.size();
}

// Finds the minimiser on the working set, and releases constraints until the multipliers' signs are right.
void DefiniteResolver::restart() {
  const InverseHessian& inverse = *gram_.inverse();
  Vector& u = tableau_.u;
  for (int p = 0; p < tableau_.size(); ++p) {
    const int k = tableau_.constraint(p);
    if (has_rows()) {
      amounts_[p] = tableau_.is_swept(p) ? target(k) - inverse.origin[k] : 0;
      u[p] = tableau_.is_swept(p) ? 0 : inverse.origin[k];
    } else {  // The costs act as multipliers on the free variables.
      amounts_[p] = tableau_.is_swept(p) ? target(k) : -problem_.cost[k];
      u[p] = tableau_.is_swept(p) ? -problem_.cost[k] : 0;
    }
  }
  tableau_.add_columns(amounts_);
  for (;;) {
    const kernels::RatioTest signs = tableau_.ratio_test(0, 1, 0, 0);
    const auto [p, error] =
        problem_.simd.largest_excess(u.data(), signs.lower, signs.upper, signs.mask, signs.length);
    if (error <= slack_) break;
    const int k = tableau_.constraint(p);
    const double value = target(k);
    const double step = std::exchange(u[p], value);
    tableau_.sweep(p, State::free);
    problem_.simd.add_scaled(step, tableau_.column(p), u.data(), tableau_.length());
    states_[k] = State::free;
    ++iterations_;
  }
  bound_ = inverse.minimum;
  for (int p = 0; p < tableau_.size(); ++p) {
    const int k = tableau_.constraint(p);
    bound_ -= tableau_.is_swept(p) ? 0.5 * u[p] * (target(k) - inverse.origin[k]) : 0;
  }
}

// By the gain of a whole step, violation² / reach: the steepest edge.
int DefiniteResolver::most_violated() const {
  int best = -1;
  double largest = 0;
  for (int p = 0; p < tableau_.size(); ++p) {
    const int k = tableau_.constraint(p);
    const double value = tableau_.u[p];
    const double violation = std::max(bounds_.outer_lower[k] - value, value - bounds_.outer_upper[k]);
    if (!((violation > 0) & !tableau_.is_swept(p))) continue;
    const double gain = violation * violation / std::max(tableau_.reach(p), 1e-100);
    if (gain <= largest) continue;
    largest = gain;
    best = p;
  }
  return best;
}

std::optional<Status> DefiniteResolver::enforce(int p, const RelaxationLimits& limits,
                                                std::int64_t last_iteration) {
  Vector& u = tableau_.u;
  const int k = tableau_.constraint(p);
  const bool below = u[p] < bounds_.lower[k];
  const double sign = below ? 1 : -1;
  const double goal = below ? bounds_.lower[k] : bounds_.upper[k];
  for (double multiplier = 0;;) {
    std::optional<Status> stop;
    if (iterations_ >= last_iteration) stop = Status::iteration_limit;
    if (iterations_ % 32 == 31 && limits.limits != nullptr && !stop) stop = limits.limits->reached();
    if (stop) {
      evaluate(k, multiplier, goal);
      return stop;
    }
    ++iterations_;
    tableau_.work += 100 + 3 * tableau_.size();
    const double reach = tableau_.reach(p);
    const double violation = std::max(0.0, sign * (goal - u[p]));
    const kernels::RatioTest test =
        tableau_.ratio_test(p, sign, slack_, reach > 0 ? violation / reach : infinity);
    const auto [blocking, step] = problem_.simd.ratio_test(test);
    if (step == infinity) return Status::numerical_failure;
    problem_.simd.add_scaled(sign * step, test.rates, u.data(), test.length);
    multiplier += sign * step;
    bound_ += step * (violation - 0.5 * step * reach);

    const double cutoff = problem_.objective_scale * limits.current_cutoff();
    if (bound_ >= cutoff) {
      evaluate(k, multiplier, goal);
      if (bound_ >= cutoff) return Status::cutoff;
    }
    if (blocking < 0) {
      states_[k] = side_state(k, below);
      tableau_.sweep(p, states_[k]);
      u[p] = -multiplier;
      return std::nullopt;
    }
    const int released = tableau_.constraint(blocking);
    u[blocking] = target(released);
    tableau_.sweep(blocking, State::free);
    states_[released] = State::free;
  }
}

// Computes every value from the multipliers, and the Lagrangian f⁰ + λᵀ(b − ½(s⁰ + s)), which is a lower
// bound whatever has become of the tableau. Returns whether the working set is on its bounds.
bool DefiniteResolver::evaluate(int pending, double multiplier, double goal) {
  if (!has_rows()) return evaluate_by_hessian();
  std::ranges::fill(multipliers_, 0);
  std::size_t count = 0;
  for (int p = 0; p < tableau_.size(); ++p) {
    active_.index[count] = tableau_.constraint(p);
    active_.weight[count] = -tableau_.u[p];
    count += tableau_.is_swept(p);
  }
  for (std::size_t i = 0; i < count; ++i) {
    const State state = states_[active_.index[i]];
    double& weight = active_.weight[i];
    weight = (state == State::lower) & (weight < 0) || (state == State::upper) & (weight > 0) ? 0 : weight;
  }
  if (pending >= 0) {
    active_.index[count] = pending;
    active_.weight[count++] = multiplier;
  }
  gram_.evaluate({active_.index.data(), count}, active_.weight.data(), values_);
  tableau_.work += static_cast<std::int64_t>(count) * (problem_.size + 40) / 8;

  const InverseHessian& inverse = *gram_.inverse();
  double bound = inverse.minimum;
  double terms = std::abs(bound);
  double gap = 0;
  bool accurate = true;
  for (std::size_t i = 0; i < count; ++i) {
    const int k = active_.index[i];
    const double weight = multipliers_[k] = active_.weight[i];
    const double wanted = k == pending ? goal : target(k);
    bound += weight * (wanted - 0.5 * (inverse.origin[k] + values_[k]));
    terms += std::abs(weight * inverse.origin[k]);
    gap += std::abs(weight * (wanted - values_[k]));
    accurate &= values_[k] >= bounds_.outer_lower[k] && values_[k] <= bounds_.outer_upper[k];
  }
  // A far unconstrained minimum can cancel all the digits that matter.
  const double allowed = slack_ * (1 + std::abs(bound));
  const bool resolved = 1e-14 * terms <= allowed;
  bound_ = resolved ? bound : -infinity;
  return resolved && accurate && gap <= allowed;
}

// The same from x: the multipliers are the gradient, and the bound is the least of the objective's
// tangent over the box. Returns whether that closes the gap.
bool DefiniteResolver::evaluate_by_hessian() {
  for (int j = 0; j < problem_.n; ++j) values_[j] = tableau_.is_swept(j) ? target(j) : tableau_.u[j];
  std::copy_n(values_.begin(), problem_.width, point_.x.begin());
  point_.find_support();
  problem_.multiply_hessian(point_, active_);
  tableau_.work += point_.count * (problem_.width + 40) / 8;
  double objective = problem_.offset;
  double gap = 0;
  double residual = 0;
  for (int j = 0; j < problem_.n; ++j) {
    const double slope = multipliers_[j] = problem_.cost[j] + point_.hx[j];
    objective += 0.5 * values_[j] * (problem_.cost[j] + slope);
    const double reach = values_[j] - (slope > 0 ? bounds_.lower[j] : bounds_.upper[j]);
    gap += std::abs(slope) > slack_ ? slope * reach : 0;
    residual = std::max(residual, tableau_.is_swept(j) ? 0 : std::abs(slope));
  }
  bound_ = objective - gap;
  return residual <= 10 * slack_ && gap <= slack_ * (1 + std::abs(objective));
}

void DefiniteResolver::refine() {
  for (int p = 0; p < tableau_.size(); ++p) {
    const int k = tableau_.constraint(p);
    amounts_[p] = tableau_.is_swept(p) ? target(k) - values_[k] : -multipliers_[k];
    tableau_.u[p] = tableau_.is_swept(p) ? -multipliers_[k] : values_[k];
  }
  tableau_.add_columns(amounts_);
}

// After evaluate(): brings the most violated constraints into the tableau. False if there are none.
bool DefiniteResolver::track_violated() {
  if (problem_.simd
          .largest_excess(values_.data(), bounds_.outer_lower.data(), bounds_.outer_upper.data(),
                          problem_.inverse_norm.data(), problem_.size)
          .index < 0)
    return false;
  forget_idle();
  ranking_.clear();
  for (int k = 0; k < problem_.size; ++k) {
    const double violation =
        std::max(bounds_.outer_lower[k] - values_[k], values_[k] - bounds_.outer_upper[k]);
    if (violation > 0) ranking_.emplace_back(-violation * problem_.inverse_norm[k], k);
  }
  const auto end = ranking_.begin() + std::min<std::ptrdiff_t>(most_violated_at_once, std::ssize(ranking_));
  std::partial_sort(ranking_.begin(), end, ranking_.end());
  for (auto entry = ranking_.begin(); entry != end; ++entry) {
    const int k = entry->second;
    if (tableau_.position(k) < 0 && !tableau_.is_full()) tableau_.track(k, gram_);
    if (tableau_.position(k) >= 0 && states_[k] == State::free) tableau_.u[tableau_.position(k)] = values_[k];
  }
  return true;
}

// Keeps the constraints outside the working set that are nearest to their bounds.
void DefiniteResolver::forget_idle() {
  ranking_.clear();
  for (int p = 0; p < tableau_.size(); ++p) {
    const int k = tableau_.constraint(p);
    if (tableau_.is_swept(p) || resident_[k] != 0) continue;
    const double room = std::min(values_[k] - bounds_.lower[k], bounds_.upper[k] - values_[k]);
    ranking_.emplace_back(room * problem_.inverse_norm[k], k);
  }
  if (std::ssize(ranking_) <= most_idle) return;
  std::ranges::sort(ranking_);
  for (const auto& [room, k] : std::span(ranking_).subspan(most_idle)) tableau_.forget(tableau_.position(k));
}

Penalties DefiniteResolver::penalties(int j, double down, double up) {
  const double below = std::max(0.0, values_[j] - down);
  const double above = std::max(0.0, up - values_[j]);
  const int p = tableau_.position(j);
  Penalties gains;
  if (states_[j] != State::free) {
    gains = {std::max(0.0, -multipliers_[j] * below), std::max(0.0, multipliers_[j] * above)};
  } else if (p >= 0 && !worn_) {
    const double reach =
        std::max(tableau_.column(p)[p], 0.0) + 1e-12 * gram_.inverse()->entries[j * (problem_.width + 1)];
    const kernels::Steps steps = problem_.simd.longest_steps(tableau_.ratio_test(p, 1, slack_, infinity));
    const auto gain = [&](double longest, double distance) {
      const double step = std::min(longest, distance / reach);
      return (1 - 1e-7) * step * (distance - 0.5 * step * reach);  // Less a margin for the tableau's errors.
    };
    gains = {gain(steps.backward, below), gain(steps.forward, above)};
    tableau_.work += 30 + tableau_.size();
  }
  if (down < bounds_.outer_lower[j]) gains.down = infinity;
  if (up > bounds_.outer_upper[j]) gains.up = infinity;
  return gains;
}

}  // namespace bw::qp
