#include "nlp/sqp/sqp.hpp"

#include <utility>

#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

constexpr int most_variables_for_full_bfgs = 200;
constexpr int most_failures = 4;
constexpr int most_idle_iterations = 8;
constexpr int most_weight_increases = 4;
// When no further progress is possible, the tolerances may be missed by up to this factor.
constexpr double reduced_accuracy = 1e3;
constexpr int most_nearly_solved = 100;
constexpr const char* inaccurate = "the requested accuracy was not reached";

std::optional<QuasiNewton> choose_quasi_newton(const Layout& layout, const Options& options) {
  const HessianKind kind = options.hessian;
  if (layout.program.has_hessian && (kind == HessianKind::automatic || kind == HessianKind::exact))
    return std::nullopt;
  const bool small = layout.nonlinear_variables.size() <= most_variables_for_full_bfgs;
  const bool full = kind == HessianKind::bfgs || (kind != HessianKind::limited_memory && small);
  return QuasiNewton(layout, full ? std::nullopt : std::optional(options.hessian_updates),
                     options.hessian_reset);
}

}  // namespace

Sqp::Sqp(std::shared_ptr<const Layout> layout, const Options& options)
    : layout_(std::move(layout)),
      options_(options),
      n_(layout_->program.variables()),
      m_(layout_->program.rows()),
      evaluator_(layout_),
      step_solver_(*layout_, options),
      quasi_newton_(choose_quasi_newton(*layout_, options)) {}

SqpSolution Sqp::solve(const Bounds& bounds, Start start, const Context& context) {
  bounds_ = bounds;
  point_ = {std::move(start.x)};
  multipliers_ = std::move(start.multipliers);
  multipliers_.resize(n_ + m_);
  states_ = std::move(start.states);
  if (quasi_newton_)
    start.quasi_newton ? void(quasi_newton_ = std::move(start.quasi_newton)) : quasi_newton_->reset();
  progress_ = {.earlier_minors = step_solver_.iterations()};
  step_solver_.forget_shift();
  try {
    const std::optional<Outcome> failure = find_first_point(context);
    return conclude(failure ? *failure : iterate(context));
  } catch (const Stopped& stopped) {
    return conclude({stopped.status});
  }
}

Sqp::Outcome Sqp::iterate(const Context& context) {
  for (;; ++progress_.major) {
    check_limits(context.limits);
    linearise();
    Residuals residuals = measure(point_, multipliers_, bounds_, subproblem_.problem.hessian);
    if (is_stuck_near_feasibility(residuals)) return {Status::locally_optimal, inaccurate};
    Step step;
    const std::optional<Outcome> limit = test_limits();
    if (!is_solution(residuals, 1) && !limit) {
      step = find_step(context);
      if (step.status == Status::size_limit)
        return {step.status, "a subproblem has too many superbasic variables"};
      if (step.status == Status::optimal) {
        states_ = step.states;
        const Residuals newer = measure(point_, step.multipliers, bounds_, subproblem_.problem.hessian);
        if (is_solution(newer, 1) ||
            (is_solution(newer, reduced_accuracy) && newer.optimality < residuals.optimality)) {
          multipliers_ = step.multipliers;
        }
        residuals.optimality = std::min(residuals.optimality, newer.optimality);
      }
    }
    const bool solved = is_solution(residuals, 1);
    log_iteration(residuals, step, solved || limit, context.log);
    if (is_solution(residuals, reduced_accuracy) && switch_to_central(context.limits)) continue;
    if (solved) return {Status::locally_optimal};
    if (limit) return *limit;

    // A singular solution is approached only slowly, and perhaps never to full accuracy.
    progress_.nearly_solved = is_solution(residuals, reduced_accuracy) ? progress_.nearly_solved + 1 : 0;
    if (progress_.nearly_solved > 0) progress_.fallback = {point_, multipliers_, states_};
    if (progress_.nearly_solved > most_nearly_solved) return {Status::locally_optimal, inaccurate};
    const double error = std::max(residuals.feasibility, residuals.optimality);
    if (error < 0.7 * progress_.best_error) {
      progress_.best_error = error;
      progress_.idle = 0;
    }
    if (step.status == Status::optimal && is_elastic_solution(step)) {
      if (!raise_elastic_weight())
        return {Status::locally_infeasible, "the violation of the nonlinear rows is locally least"};
    } else if (step.status != Status::optimal || progress_.idle > most_idle_iterations ||
               !search(step, context.limits)) {
      if (const std::optional<Outcome> end = recover(residuals, context)) return *end;
    }
  }
}

// Equations whose Jacobian is singular at the solution: Newton's method has stopped even halving the error.
bool Sqp::is_stuck_near_feasibility(const Residuals& residuals) const {
  return !layout_->has_objective && !is_solution(residuals, 1) && is_solution(residuals, reduced_accuracy) &&
         residuals.feasibility > 0.5 * progress_.best_error;
}

bool Sqp::is_solution(const Residuals& residuals, double slack) const {
  // Differences cannot show a gradient below the error that the functions' precision leaves in them.
  const double floor =
      evaluator_.functions().estimates() ? std::pow(options_.function_precision, 2.0 / 3) : 0;
  return residuals.feasibility <= std::min(slack, 50.0) * options_.major_feasibility_tolerance &&
         residuals.optimality <= slack * std::max(options_.major_optimality_tolerance, floor);
}

std::optional<Sqp::Outcome> Sqp::test_limits() const {
  const bool far = point_.objective < -options_.unbounded_objective ||
                   largest_magnitude(point_.x) > options_.unbounded_step;
  if (far && worst_violation(point_, bounds_) <= 50 * options_.major_feasibility_tolerance) {
    if (point_.objective < -options_.unbounded_objective)
      return Outcome{Status::unbounded, "the objective passed unbounded_objective"};
    if (progress_.major > 0 && progress_.idle == 0)
      return Outcome{Status::unbounded, "the iterates passed unbounded_step"};
  }
  if (largest_magnitude(point_.x) > 1e10 * options_.unbounded_step)
    return Outcome{Status::numerical_failure, "the iterates diverge"};
  if (progress_.major >= options_.major_iteration_limit)
    return Outcome{Status::iteration_limit, "major iterations"};
  if (step_solver_.iterations() - progress_.earlier_minors >= options_.iteration_limit)
    return Outcome{Status::iteration_limit, "minor iterations"};
  return std::nullopt;
}

// After a step that failed: better derivatives, then a shorter and safer step, then more weight on
// feasibility.
std::optional<Sqp::Outcome> Sqp::recover(const Residuals& residuals, const Context& context) {
  const bool idle = std::exchange(progress_.idle, 0) > most_idle_iterations;
  if (switch_to_central(context.limits)) return std::nullopt;
  if (is_solution(residuals, reduced_accuracy)) return Outcome{Status::locally_optimal, inaccurate};
  if (progress_.fallback &&
      progress_.fallback->point.objective <= point_.objective + 1e-9 * (1 + std::abs(point_.objective))) {
    point_ = progress_.fallback->point;
    multipliers_ = progress_.fallback->multipliers;
    states_ = progress_.fallback->states;
    return Outcome{Status::locally_optimal, inaccurate};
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
  const bool feasible = residuals.feasibility <= 50 * options_.major_feasibility_tolerance;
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

// The point is infeasible, the step would leave it so, and the elastic problem's first-order conditions hold.
bool Sqp::is_elastic_solution(const Step& step) const {
  if (progress_.elastic_weight == 0) return false;
  const double now = total_violation({});
  const double after = total_violation(step.change);
  const Residuals elastic = measure(point_, step.multipliers, bounds_, subproblem_.problem.hessian,
                                    subproblem_.weights, progress_.elastic_weight);
  return elastic.feasibility > options_.major_feasibility_tolerance && after >= 0.99 * now &&
         elastic.optimality <=
             std::max(100 * options_.major_optimality_tolerance, 1e-6) * std::min(1.0, std::sqrt(now));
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

bool Sqp::has_negative_curvature() {
  if (quasi_newton_ || !layout_->has_objective) return false;
  std::vector<State> strongly_active(n_ + m_, State::free);
  for (int k = 0; k < n_ + m_; ++k) {
    if (bounds_.lower[k] == bounds_.upper[k] || std::abs(multipliers_[k]) > 1e-6)
      strongly_active[k] = State::equal;
  }
  linearise();
  return !step_solver_.is_semidefinite_on(subproblem_, strongly_active);
}

SqpSolution Sqp::conclude(const Outcome& outcome) {
  SqpSolution solution;
  solution.status = outcome.status;
  solution.detail = outcome.detail;
  solution.iterations = step_solver_.iterations() - progress_.earlier_minors;
  if (!progress_.evaluated && !(outcome.status == Status::infeasible && layout_->nonlinear_rows.empty()))
    return solution;

  const double tolerance = 50 * options_.major_feasibility_tolerance;
  if (progress_.evaluated) {
    if (worst_violation(point_, bounds_) <= tolerance) solution.objective = point_.objective;
  } else {
    point_.rows = layout_->program.linear.activities(point_.x);
    point_.sizes.assign(m_, 1);
  }
  solution.values = point_.x;
  solution.values.insert(solution.values.end(), point_.rows.begin(), point_.rows.end());
  solution.states.resize(n_ + m_);
  for (int k = 0; k < n_ + m_; ++k) {
    const double value = solution.values[k];
    const double near = tolerance * (k < n_ ? 1 : point_.sizes[k - n_]);
    const auto [lower, upper] = std::pair(bounds_.lower[k], bounds_.upper[k]);
    const State working = states_.empty() ? State::free : states_[k];
    if (k < n_ && progress_.evaluated)
      multipliers_[k] = point_.gradient[k] - point_.jacobian.dot(k, std::span(multipliers_).subspan(n_));
    State& state = solution.states[k];
    if (value < lower - near || value > upper + near) {
      state = value < lower ? State::below : State::above;
    } else if (lower == upper) {
      state = State::equal;
    } else if (value <= lower + near && (working == State::lower || multipliers_[k] > tolerance)) {
      state = State::lower;
    } else if (value >= upper - near && (working == State::upper || multipliers_[k] < -tolerance)) {
      state = State::upper;
    } else {
      state = working == State::superbasic ? working : State::free;
      if (k < n_) multipliers_[k] = 0;
    }
  }
  solution.multipliers = multipliers_;
  if (outcome.status == Status::locally_optimal && !options_.convex) {
    try {
      solution.may_be_saddle = has_negative_curvature();
    } catch (const Stopped& stopped) {
      solution.status = stopped.status;
    }
  }
  return solution;
}

std::int64_t Sqp::work() const {
  return step_solver_.work() + 30 * evaluator_.evaluations() * (n_ + layout_->jacobian.nonzeros());
}

}  // namespace bw::nlp
