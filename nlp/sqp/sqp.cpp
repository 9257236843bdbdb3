#include "nlp/sqp/sqp.hpp"

#include <utility>

#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

constexpr int most_variables_for_full_bfgs = 200;
constexpr int most_failures = 4;
constexpr int most_idle_iterations = 8;
constexpr int most_weight_increases = 4;
// A singular solution is approached only slowly, and perhaps never to full accuracy.
constexpr int most_nearly_solved = 100;

std::optional<QuasiNewton> choose_quasi_newton(const Layout& layout, const Options& options) {
  const HessianKind kind = options.hessian;
  if (layout.program.has_hessian && (kind == HessianKind::automatic || kind == HessianKind::exact))
    return std::nullopt;
  const bool is_chosen = kind == HessianKind::bfgs || kind == HessianKind::limited_memory;
  const bool full = (is_chosen ? kind : quasi_newton_for(layout)) == HessianKind::bfgs;
  return QuasiNewton(layout, full ? std::nullopt : std::optional(options.hessian_updates),
                     options.hessian_reset);
}

}  // namespace

HessianKind quasi_newton_for(const Layout& layout) {
  return layout.nonlinear_variables.size() <= most_variables_for_full_bfgs ? HessianKind::bfgs
                                                                           : HessianKind::limited_memory;
}

Sqp::Sqp(std::shared_ptr<const Layout> layout, const Options& options)
    : layout_(std::move(layout)),
      options_(options),
      n_(layout_->program.variables()),
      m_(layout_->program.rows()),
      evaluator_(layout_),
      step_solver_(*layout_, options),
      quasi_newton_(choose_quasi_newton(*layout_, options)) {}

void Sqp::begin(const Bounds& bounds, Start start) {
  bounds_ = bounds;
  point_ = {std::move(start.x)};
  multipliers_ = std::move(start.multipliers);
  multipliers_.resize(n_ + m_);
  states_ = std::move(start.states);
  if (quasi_newton_)
    start.quasi_newton ? void(quasi_newton_ = std::move(start.quasi_newton)) : quasi_newton_->reset();
  progress_ = {.earlier_minors = step_solver_.iterations()};
  step_solver_.forget_shift();
}

SqpSolution Sqp::solve(const Bounds& bounds, Start start, const Context& context) {
  begin(bounds, std::move(start));
  try {
    const std::optional<Outcome> failure = find_first_point(context);
    return conclude(failure ? *failure : iterate(context));
  } catch (const Stopped& stopped) {
    return conclude({stopped.status});
  }
}

SqpSolution Sqp::polish(const Bounds& bounds, Start start, int steps, const Context& context) {
  begin(bounds, std::move(start));
  try {
    if (const std::optional<Outcome> failure = find_first_point(context)) return conclude(*failure);
    for (; progress_.major < steps; ++progress_.major) {
      linearise();
      const Step step = solve_subproblem(0, context);
      if (step.status != Status::optimal) break;
      Point next{point_.x};
      for (int j = 0; j < n_; ++j)
        next.x[j] = std::clamp(next.x[j] + step.change[j], bounds_.lower[j], bounds_.upper[j]);
      if (!evaluator_.evaluate(next, Derivatives::central, context.limits, bounds_.lower, bounds_.upper))
        break;
      states_ = step.states;
      accept(std::move(next), step, 1);
    }
    return conclude({Status::iteration_limit});
  } catch (const Stopped& stopped) {
    return conclude({stopped.status});
  }
}

Sqp::Outcome Sqp::iterate(const Context& context) {
  for (;; ++progress_.major) {
    check_limits(context.limits);
    linearise();
    Residuals residuals = residuals_with(multipliers_);
    if (is_stuck_near_feasibility(residuals)) return inaccurate_optimum();
    const std::optional<Outcome> limit = test_limits();

    Step step;
    if (!is_solution(residuals) && !limit) {
      step = find_step(context);
      if (step.status == Status::size_limit)
        return {step.status, "a subproblem has too many superbasic variables"};
      if (step.status == Status::optimal) adopt_working_set(step, residuals);
    }

    const bool solved = is_solution(residuals);
    log_iteration(residuals, step, solved || limit, context.log);
    if (is_near_solution(residuals) && switch_to_central(context.limits)) continue;
    if (solved) return {Status::locally_optimal};
    if (limit) return *limit;
    record_progress(residuals);
    if (progress_.nearly_solved > most_nearly_solved) return inaccurate_optimum();

    if (step.status == Status::optimal && is_elastic_solution(step)) {
      if (!raise_elastic_weight())
        return {Status::locally_infeasible, "the violation of the nonlinear rows is locally least"};
    } else if (step.status != Status::optimal || is_idle() || !search(step, context.limits)) {
      if (const std::optional<Outcome> end = recover(residuals, context)) return *end;
    }
  }
}

// The subproblem's multipliers may show that the point is a solution already, where the older ones do not.
void Sqp::adopt_working_set(const Step& step, Residuals& residuals) {
  states_ = step.states;
  const Residuals newer = residuals_with(step.multipliers);
  if (is_solution(newer) || (is_near_solution(newer) && newer.optimality < residuals.optimality))
    multipliers_ = step.multipliers;
  residuals.optimality = std::min(residuals.optimality, newer.optimality);
}

void Sqp::record_progress(const Residuals& residuals) {
  progress_.nearly_solved = is_near_solution(residuals) ? progress_.nearly_solved + 1 : 0;
  if (progress_.nearly_solved > 0) progress_.fallback = {point_, multipliers_, states_};
  const double error = std::max(residuals.feasibility, residuals.optimality);
  if (error < 0.7 * progress_.best_error) {
    progress_.best_error = error;
    progress_.idle = 0;
  }
}

bool Sqp::is_idle() const { return progress_.idle > most_idle_iterations; }

// After a step that failed: better derivatives, then a shorter and safer step, then more weight on
// feasibility.
std::optional<Sqp::Outcome> Sqp::recover(const Residuals& residuals, const Context& context) {
  const bool idle = is_idle();
  progress_.idle = 0;
  if (switch_to_central(context.limits)) return std::nullopt;
  if (is_near_solution(residuals)) return inaccurate_optimum();
  if (progress_.fallback &&
      progress_.fallback->point.objective <= point_.objective + 1e-9 * (1 + std::abs(point_.objective))) {
    point_ = progress_.fallback->point;
    multipliers_ = progress_.fallback->multipliers;
    states_ = progress_.fallback->states;
    return inaccurate_optimum();
  }
  if (!idle && ++progress_.failures <= most_failures) {
    if (quasi_newton_) quasi_newton_->reset();
    if (progress_.failures == 2) {
      std::ranges::fill(multipliers_, 0);
      merit_.restart(*layout_, scales_);
      states_.clear();
    }
    const double scale = std::max(largest_magnitude(subproblem_.problem.hessian.value), 1.0);
    progress_.least_shift = std::max(100 * progress_.least_shift, 1e-6 * scale);
    return std::nullopt;
  }
  const bool feasible = residuals.feasibility <= tolerated_violation();
  if (!feasible && !layout_->nonlinear_rows.empty() && raise_elastic_weight()) return std::nullopt;
  return Outcome{Status::numerical_failure, "the current point cannot be improved"};
}

bool Sqp::switch_to_central(const Limits& limits) {
  if (!evaluator_.functions().estimates() || progress_.derivatives == Derivatives::central) return false;
  progress_.derivatives = Derivatives::central;
  progress_.best_error = infinity;
  Point better{point_.x};
  if (evaluator_.evaluate(better, Derivatives::central, limits, bounds_.lower, bounds_.upper))
    point_ = std::move(better);
  return true;
}

// Also starts elastic mode.
bool Sqp::raise_elastic_weight() {
  if (progress_.elastic_weight == 0) {
    progress_.elastic_weight =
        std::max(options_.elastic_weight, 1e-6) * (1 + largest_magnitude(point_.gradient));
  } else {
    if (progress_.weight_increases++ >= most_weight_increases) return false;
    progress_.elastic_weight *= 30;
  }
  progress_.failures = 0;
  progress_.least_shift = 0;
  progress_.radius = infinity;
  return true;
}

void Sqp::log_iteration(const Residuals& residuals, const Step& step, bool last, const Log& log) const {
  const std::int64_t major = progress_.major;
  const bool due = last || major < 10 || major % (major < 100 ? 10 : 100) == 0;
  if (!log.shows(due ? LogLevel::progress : LogLevel::steps)) return;
  if (major == 0) {
    log.print(LogLevel::progress, "{:>6} {:>7} {:>7} {:>8} {:>16} {:>9} {:>9} {:>6} {:>8} {:>8}", "major",
              "minors", "evals", "step", "objective", "violation", "gap", "free", "shift", "penalty");
  }
  const auto free =
      states_.empty() ? n_ : std::max<std::int64_t>(0, n_ - std::ranges::count_if(states_, is_held));
  log.print(LogLevel::progress, "{:6} {:7} {:7} {:8.1e} {:16.9e} {:9.1e} {:9.1e} {:6} {:8.1e} {:8.1e}{}{}",
            major, step_solver_.iterations() - progress_.earlier_minors, evaluator_.evaluations(),
            progress_.last_length, layout_->program.sign * point_.objective, residuals.feasibility,
            residuals.optimality, free, step.shift, merit_.penalty_norm(),
            progress_.elastic_weight > 0 ? " elastic" : "",
            progress_.derivatives == Derivatives::central ? " central" : "");
}

std::int64_t Sqp::work() const {
  return step_solver_.work() + 30 * evaluator_.evaluations() * (n_ + layout_->jacobian.nonzeros());
}

}  // namespace bw::nlp
