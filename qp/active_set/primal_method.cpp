#include "qp/active_set/primal_method.hpp"

#include <algorithm>
#include <cmath>

namespace bw::qp {
namespace {

// EXPAND grows from this share of the feasibility tolerance to twice as much. The rest is left for what
// a reset does to the other constraints.
constexpr double expand_share = 0.05;
constexpr int most_polishes = 12;
constexpr int most_setbacks = 50;

}  // namespace

PrimalMethod::PrimalMethod(Iterate& iterate)
    : it_(iterate),
      problem_(iterate.problem),
      infeasibility_gradient_(problem_.width),
      tried_(problem_.size) {
  breakpoints_.reserve(problem_.size);
}

Status PrimalMethod::run(std::int64_t iteration_limit, const Log& log) {
  IterationLog lines(log);
  record_ = {};
  iterations_[0] = iterations_[1] = 0;
  polishes_ = setbacks_ = 0;
  polished_ = weak_ = false;
  escape_objective_ = infinity;
  cycle_length_ = it_.settings.expand_frequency;
  reset();
  for (;;) {
    maintain();
    measure_infeasibility();
    report(lines);
    if (is_stationary()) {
      const int k = price();
      if (k < 0) {
        if (polish()) continue;
        if (!feasible()) return Status::infeasible;
        if (const auto status = limit_reached(unlimited); status && status != Status::iteration_limit)
          return *status;
        if (escape()) continue;
        return Status::optimal;
      }
      if (const auto status = limit_reached(iteration_limit)) return *status;
      record_.released = k;
      record_.released_state = it_.states[k];
      record_.released_multiplier = it_.multipliers[k];
      it_.release(k);
      if (it_.factors->freedom() > it_.settings.superbasics_limit && feasible()) {
        it_.add(k, record_.released_state);
        return Status::size_limit;
      }
    } else if (const auto status = limit_reached(iteration_limit)) {
      return *status;
    }
    if (const auto status = take_step()) return *status;
  }
}

std::optional<Status> PrimalMethod::limit_reached(std::int64_t iteration_limit) const {
  const Settings& settings = it_.settings;
  const std::int64_t phase_limit =
      feasible() ? settings.optimality_iteration_limit : settings.feasibility_iteration_limit;
  if (iterations() >= iteration_limit || iterations_[feasible()] >= phase_limit)
    return Status::iteration_limit;
  // Rounding can defeat EXPAND, by undoing at each reset what the cycle gained.
  if (setbacks_ > most_setbacks || iterations() > 10000 + 200 * static_cast<std::int64_t>(problem_.size))
    return Status::numerical_failure;
  return it_.limit_reached();
}

void PrimalMethod::measure_infeasibility() {
  const bool was_feasible = feasible();
  record_.infeasibilities = 0;
  record_.infeasibility = 0;
  if (it_.most_violated().index >= 0) {
    std::ranges::fill(infeasibility_gradient_, 0);
    for (int k = 0; k < problem_.size; ++k) {
      const double value = it_.values[k];
      if ((value >= it_.outer_lower[k] && value <= it_.outer_upper[k]) || it_.member[k] != 0) continue;
      ++record_.infeasibilities;
      record_.infeasibility += problem_.scale[k] * std::max(it_.lower[k] - value, value - it_.upper[k]);
      problem_.add_normal(k, value < it_.lower[k] ? -1 : 1, infeasibility_gradient_.data());
    }
  }
  if (was_feasible != feasible()) at_minimum_ = false;
}

// Ends a cycle of EXPAND, and tests now and then that the point still satisfies its working set.
void PrimalMethod::maintain() {
  if (it_.factors->has_flat()) return;
  bool rebuild = it_.factors->is_worn();
  if (!rebuild && record_.is_new && iterations() % it_.settings.check_frequency == 0) {
    for (const int k : it_.factors->working_rows()) {
      const double residual = std::abs(problem_.dot(k, it_.values.data()) - it_.target(k));
      rebuild |= residual > it_.tolerance(k) + 1e-11 * std::abs(it_.target(k));
    }
  }
  if (rebuild) {
    it_.rebuild();
    it_.refresh();
    at_minimum_ = false;
  }
  if (cycle_position_ >= cycle_length_) {
    cycle_length_ += 10;
    reset();
  }
}

void PrimalMethod::reset() {
  it_.refresh();
  if (it_.snap() > 1) it_.snap();
  cycle_position_ = 0;
  at_minimum_ = false;
}

// Before a verdict: resets, and corrects what the last Newton step left. Returns whether to look again.
bool PrimalMethod::polish() {
  const bool accurate = it_.dual_error() <= pricing_tolerance();
  if ((polished_ && accurate) || polishes_ >= most_polishes) return false;
  if (polished_) it_.rebuild();
  polishes_ += polished_ ? 4 : 1;
  polished_ = true;
  reset();
  measure_infeasibility();
  if (!feasible() || it_.factors->freedom() == 0) return true;
  // This correction is no iteration, unless a constraint is in its way.
  it_.factors->project(it_.gradient.data(), it_.step);
  if (it_.factors->has_flat()) return true;
  for (const int j : it_.step.nonzeros()) it_.step.x[j] = -it_.step.x[j];
  compute_rates();
  at_minimum_ = ratio_test(1).index < 0;
  if (at_minimum_) it_.move(it_.step, 1);
  return true;
}

bool PrimalMethod::is_stationary() {
  if (it_.factors->has_flat()) return false;
  if (it_.factors->freedom() == 0) return true;
  if (feasible()) return at_minimum_;
  it_.factors->project_roughly(infeasibility_gradient_.data(), it_.step);
  const double slope = it_.simd.dot(infeasibility_gradient_.data(), it_.step.x.data(), problem_.width);
  return slope <= pricing_tolerance() * it_.simd.largest_magnitude(it_.step.x.data(), problem_.width);
}

double PrimalMethod::pricing_tolerance() const {
  if (feasible()) return it_.dual_tolerance();
  return std::max(1e-10, 1e-13 * it_.simd.largest_magnitude(it_.multipliers.data(), problem_.size));
}

// The constraint to release, or −1, in which case all multipliers have been computed.
int PrimalMethod::price() {
  int segments = it_.settings.partial_pricing;
  if (segments == 0) segments = problem_.n < 2000 ? 1 : std::min(10, problem_.n / (4 * problem_.m + 500));
  if (segments > 1 && !it_.settings.dense) {
    if (const int k = price_segments(segments); k >= 0) return k;
  }
  it_.compute_multipliers(phase_gradient());
  const kernels::Choice worst = it_.worst_multiplier();
  return worst.value > pricing_tolerance() ? worst.index : -1;
}

// Partial pricing: the rows, and the columns of one segment after another until one has a candidate.
int PrimalMethod::price_segments(int segments) {
  const Vector& g = phase_gradient();
  std::ranges::fill(it_.multipliers, 0);
  it_.factors->row_multipliers(g.data(), it_.multipliers.data());
  const std::span<const double> rows = std::span(it_.multipliers).subspan(problem_.width);
  const int length = (problem_.n + segments - 1) / segments;
  for (int tries = 0; tries < segments; ++tries) {
    segment_ = (segment_ + 1) % segments;
    for (int j = segment_ * length; j < std::min(problem_.n, (segment_ + 1) * length); ++j) {
      if (it_.member[j] != 0) it_.multipliers[j] = g[j] - problem_.columns.dot(j, rows);
    }
    const kernels::Choice worst = it_.worst_multiplier();
    if (worst.value > 1e3 * pricing_tolerance()) return worst.index;
  }
  return -1;
}

std::optional<Status> PrimalMethod::take_step() {
  Direction& step = it_.step;
  const bool in_phase_two = feasible();
  if (!it_.factors->has_flat()) {
    in_phase_two ? it_.factors->project(it_.gradient.data(), step)
                 : it_.factors->project_roughly(infeasibility_gradient_.data(), step);
  }
  const bool flat = it_.factors->has_flat();
  double longest = in_phase_two ? 1 : infinity;
  if (flat) {
    longest = choose_flat_step();
  } else {
    for (const int j : step.nonzeros()) step.x[j] = -step.x[j];
    compute_rates();
  }
  ++iterations_[in_phase_two];
  ++cycle_position_;
  record_.is_new = true;
  at_minimum_ = false;
  polished_ = false;
  if (longest == 0) {  // Nothing is gained along the flat direction.
    it_.hold_flat();
    setbacks_ += record_.released >= 0;
    return std::nullopt;
  }

  Block block = ratio_test(longest);
  if (!in_phase_two) block = pass_breakpoints(block);
  const double distance = block.step * it_.simd.largest_magnitude(step.x.data(), problem_.width);
  if (in_phase_two && flat && longest == infinity && distance >= it_.settings.infinite_step)
    return Status::unbounded;
  if (!std::isfinite(distance)) {
    if (++setbacks_ > most_setbacks) return Status::numerical_failure;
    it_.rebuild();
    return std::nullopt;
  }
  it_.move(step, block.step);
  record_.step = block.step;
  if (block.index < 0) {
    if (flat) it_.factors->absorb_flat();
    at_minimum_ = !flat;
  } else if (it_.add(block.index, it_.side_state(block.index, block.at_lower))) {
    record_.added = block.index;
  } else {
    ++setbacks_;
    it_.rebuild();
  }
  return std::nullopt;
}

// Points the step down the flat direction, and returns how far the objective falls along it.
double PrimalMethod::choose_flat_step() {
  Direction& step = it_.step;
  it_.factors->flat_direction(step);
  const double slope = it_.simd.dot(phase_gradient().data(), step.x.data(), problem_.width);
  if (slope > 0) {
    for (const int j : step.nonzeros()) step.x[j] = -step.x[j];
  }
  compute_rates();
  const bool falls = std::abs(slope) > 0.01 * pricing_tolerance();
  if (!feasible()) return falls ? infinity : 0;
  const Curvature curvature(problem_, step);
  const double noise = curvature.noise(it_.settings.rank_tolerance);
  record_.flat_curvature = curvature.value / problem_.objective_scale;
  if (curvature.value < -noise && !it_.settings.convex) return infinity;
  if (!falls) return 0;
  return curvature.value > noise ? std::abs(slope) / curvature.value : infinity;
}

// How the gradient and every constraint change along the step.
void PrimalMethod::compute_rates() {
  problem_.multiply_hessian(it_.step, it_.packing);
  it_.compute_rates();
}

// The first pass finds the longest step within the expanded bounds, and the second the largest pivot
// among the constraints reached by then. A violated bound does not block.
PrimalMethod::Block PrimalMethod::ratio_test(double longest) const {
  const double smallest_rate = 1e-11 * it_.simd.largest_magnitude(it_.step.x.data(), problem_.width);
  const double growth = expand_share / cycle_length_;
  const double share = expand_share + growth * std::min(cycle_position_, cycle_length_);
  const auto for_each_approach = [&](const auto& visit) {
    for (int k = 0; k < problem_.size; ++k) {
      const double rate = it_.rates[k];
      if (std::abs(rate) * problem_.inverse_norm[k] <= smallest_rate || it_.member[k] != 0) continue;
      const double value = it_.values[k];
      if (rate < 0 ? value < it_.outer_lower[k] : value > it_.outer_upper[k]) continue;
      visit(k, std::abs(rate), rate < 0 ? value - it_.lower[k] : it_.upper[k] - value);
    }
  };
  double limit = infinity;
  for_each_approach([&](int k, double speed, double room) {
    limit = std::min(limit, std::max(room + share * it_.tolerance(k), growth * it_.tolerance(k)) / speed);
  });
  if (limit >= longest) return {.step = longest};

  Block block;
  double best = 0;
  for_each_approach([&](int k, double speed, double room) {
    const double pivot = speed * problem_.inverse_norm[k];
    if (pivot <= best || room / speed > limit) return;
    best = pivot;
    block = {k, it_.rates[k] < 0, std::min(limit, std::max(room, growth * it_.tolerance(k)) / speed)};
  });
  return block;
}

// The sum of infeasibilities is piecewise linear along the step. Goes on while it falls, up to `block`.
PrimalMethod::Block PrimalMethod::pass_breakpoints(const Block& block) {
  const double smallest_rate = 1e-11 * it_.simd.largest_magnitude(it_.step.x.data(), problem_.width);
  double slope = 0;
  breakpoints_.clear();
  for (int k = 0; k < problem_.size; ++k) {
    const bool below = it_.values[k] < it_.outer_lower[k];
    if ((!below && it_.values[k] <= it_.outer_upper[k]) || it_.member[k] != 0) continue;
    const double rate = below ? it_.rates[k] : -it_.rates[k];
    slope -= rate;
    if (rate * problem_.inverse_norm[k] <= smallest_rate) continue;
    const double step = ((below ? it_.lower[k] : it_.upper[k]) - it_.values[k]) / it_.rates[k];
    if (step <= block.step) breakpoints_.push_back({step, k});
  }
  std::ranges::sort(breakpoints_, {}, &Breakpoint::step);
  const double level = 1e-6 * slope;
  Block last = block;
  for (const auto& [step, k] : breakpoints_) {
    last = {k, it_.rates[k] > 0, step};
    slope += std::abs(it_.rates[k]);
    if (slope >= level) return last;
  }
  return block.index >= 0 ? block : last;
}

// At a first-order point, tries the constraints that have no multiplier. Where releasing one adds
// positive curvature, the minimum is strict without it. Returns whether the method should go on.
bool PrimalMethod::escape() {
  const double tolerance = it_.dual_tolerance();
  const auto is_idle = [&](int k) {
    return it_.member[k] != 0 && it_.states[k] != State::equal && std::abs(it_.multipliers[k]) <= tolerance;
  };
  if (!it_.settings.convex) {
    if (it_.objective() < escape_objective_ - 1e-9 * (1 + std::abs(it_.objective()))) {
      escape_objective_ = it_.objective();
      std::ranges::fill(tried_, 0);
    }
    for (int k = 0; k < problem_.size; ++k) {
      if (!is_idle(k) || tried_[k] != 0 || it_.factors->freedom() >= it_.settings.superbasics_limit) continue;
      if (it_.limit_reached()) return true;
      tried_[k] = 1;
      const State state = it_.states[k];
      it_.release(k);
      if (it_.factors->has_flat() && escape_along_flat(k, state)) {
        at_minimum_ = polished_ = false;
        polishes_ = 0;
        return true;
      }
    }
  }
  weak_ = !it_.settings.convex && !it_.factors->proves_curvature();
  for (int k = 0; k < problem_.size; ++k) weak_ |= is_idle(k);
  return false;
}

// Constraint k has just been released without a slope. Negative curvature leads downhill at once. With
// none, as for x·y at the origin, the step may still give another idle constraint a reason to leave.
bool PrimalMethod::escape_along_flat(int k, State state) {
  Direction& step = it_.step;
  const double tolerance = it_.dual_tolerance();
  for (const double side : {1.0, -1.0}) {
    if (state == (side > 0 ? State::upper : State::lower)) continue;
    it_.factors->flat_direction(step);
    const double factor = std::copysign(1 / it_.simd.largest_magnitude(step.x.data(), problem_.width),
                                        side * problem_.dot(k, step.x.data()));
    for (const int j : step.nonzeros()) step.x[j] *= factor;
    problem_.multiply_hessian(step, it_.packing);
    const Curvature curvature(problem_, step);
    bool promising = curvature.value < -100 * curvature.noise(it_.settings.rank_tolerance);
    if (!promising) {
      std::ranges::copy(step.hx, it_.rates.begin());
      it_.factors->row_multipliers(step.hx.data(), it_.rates.data());
      problem_.subtract_rows(it_.factors->working_rows(), it_.rates.data(), it_.packing);
      for (int other = 0; other < problem_.size; ++other) {
        const double rate = it_.rates[other];
        promising |= it_.member[other] != 0 && std::abs(it_.multipliers[other]) <= tolerance &&
                     std::max(it_.multiplier_floor[other] - rate, rate - it_.multiplier_ceiling[other]) >
                         100 * tolerance;
      }
    }
    if (!promising) continue;
    compute_rates();
    const Block block = ratio_test(1);
    if (block.step < 1e-6) continue;
    it_.move(step, 0.5 * block.step);
    return true;
  }
  if (it_.add(k, state) && !it_.factors->has_flat()) return false;
  it_.hold_flat();
  return true;
}

void PrimalMethod::report(IterationLog& log) {
  if (log.is_on() && (record_.is_new || !log.has_begun())) {
    record_.iteration = iterations();
    log.print(record_, it_, phase_gradient());
  }
  record_ = {.infeasibilities = record_.infeasibilities, .infeasibility = record_.infeasibility};
}

}  // namespace bw::qp
