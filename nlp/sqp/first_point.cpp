// The start of an SQP solve: a point within the bounds and the linear rows at which everything is defined.
#include "core/numerics.hpp"
#include "lp/solve_lp.hpp"
#include "nlp/sqp/sqp.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

// The linear rows alone, without an objective. Nonlinear rows stay as free, empty ones.
Problem linear_rows(const Layout& layout, const Bounds& bounds) {
  const SparseMatrix& a = layout.program.linear.a;
  const int n = a.columns();
  // Not in nested braces, whose members GCC 12 destroys twice if a later one throws.
  Problem problem;
  problem.a.rows = a.rows;
  problem.cost.resize(n);
  problem.lower = bounds.lower;
  problem.upper = bounds.upper;
  problem.integer.resize(n);
  for (int j = 0; j < n; ++j) {
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) {
      if (layout.is_nonlinear[n + a.index[k]] != 0) continue;
      problem.a.index.push_back(a.index[k]);
      problem.a.value.push_back(a.value[k]);
    }
    problem.a.start.push_back(static_cast<int>(problem.a.index.size()));
  }
  for (const int i : layout.nonlinear_rows) {
    problem.lower[n + i] = -infinity;
    problem.upper[n + i] = infinity;
  }
  return problem;
}

}  // namespace

// Moves x to the nearest point that satisfies the bounds and linear rows. With `elastic`, to one that
// satisfies the bounds and has the least sum of violations.
Step Sqp::project(std::vector<double>& x, bool elastic, const Context& context) {
  const auto clamp = [&] {
    for (int j = 0; j < n_; ++j) x[j] = std::clamp(x[j], bounds_.lower[j], bounds_.upper[j]);
  };
  clamp();
  Subproblem nearest{linear_rows(*layout_, bounds_), {}, {}, states_, true};
  Problem& problem = nearest.problem;
  const std::vector<double> rows = problem.activities(x);
  bool feasible = true;
  for (int k = 0; k < n_ + m_; ++k) {
    const double value = k < n_ ? x[k] : rows[k - n_];
    problem.lower[k] -= value;
    problem.upper[k] -= value;
    feasible =
        feasible && distance_outside(0, problem.lower[k], problem.upper[k]) <= 1e-10 * (1 + std::abs(value));
  }
  if (feasible) return {Status::optimal};

  // Linear variables may go where they like: that keeps the degrees of freedom few.
  problem.hessian.rows = n_;
  for (int j = 0; j < n_; ++j) {
    const double weight = elastic ? 0 : layout_->is_nonlinear[j];
    problem.hessian.append_column({&j, 1}, {&weight, 1});
  }
  if (elastic) {
    nearest.weights.assign(n_, infinity);
    nearest.weights.resize(n_ + m_, 1);
  }
  Step step = step_solver_.solve(nearest, 0, context);
  if (step.status != Status::optimal) return step;
  add_scaled(1, std::span(step.change).first(n_), x);
  clamp();
  if (states_.empty()) {
    states_ = step.states;
    for (const int i : layout_->nonlinear_rows) {
      if (bounds_.lower[n_ + i] == bounds_.upper[n_ + i]) states_[n_ + i] = State::equal;
    }
  }
  return step;
}

// The projection has failed, at tolerances tighter than the user's. The LP solver has the last word.
Sqp::Outcome Sqp::explain_linear_infeasibility(const Context& context) {
  Options lp_options = options_;
  lp_options.iteration_limit = unlimited;
  const Solution verdict = solve_lp(linear_rows(*layout_, bounds_), lp_options, context.silent());
  if (verdict.status == Status::optimal) {
    for (int j = 0; j < n_; ++j)
      point_.x[j] = std::clamp(verdict.values[j], bounds_.lower[j], bounds_.upper[j]);
    // Linear rows need only hold to `feasibility_tolerance`. What that forgives, SQP must not try to mend.
    const std::vector<double> rows = layout_->program.linear.activities(point_.x);
    for (int k = n_; k < n_ + m_; ++k) {
      if (layout_->is_nonlinear[k] != 0) continue;
      bounds_.lower[k] = std::min(bounds_.lower[k], rows[k - n_]);
      bounds_.upper[k] = std::max(bounds_.upper[k], rows[k - n_]);
    }
    return {Status::optimal};
  }
  if (verdict.status != Status::infeasible) return {verdict.status, "while satisfying the linear rows"};
  if (finds_least_violation_) project(point_.x, true, context);
  return {Status::infeasible, "the bounds and linear rows cannot be satisfied"};
}

std::optional<Sqp::Outcome> Sqp::find_first_point(const Context& context) {
  for (int k = 0; k < n_ + m_; ++k) {
    if (bounds_.lower[k] > bounds_.upper[k])
      return Outcome{Status::infeasible, "a lower bound exceeds its upper bound"};
  }
  if (project(point_.x, false, context).status != Status::optimal) {
    if (Outcome verdict = explain_linear_infeasibility(context); verdict.status != Status::optimal)
      return verdict;
  }

  // A start on the edge of the domain, such as zero under a root, moves inwards by growing steps.
  const std::vector<double> origin = point_.x;
  Random random(options_.seed);
  for (int attempt = 0;
       !evaluator_.evaluate(point_, progress_.derivatives, context.limits, bounds_.lower, bounds_.upper);
       ++attempt) {
    if (attempt == 12)
      return Outcome{Status::evaluation_error, "the functions are undefined at and around the start"};
    std::vector<double> moved = origin;
    for (const int j : layout_->nonlinear_variables) {
      const double room = std::min(1 + std::abs(origin[j]), bounds_.upper[j] - bounds_.lower[j]);
      const bool down = origin[j] >= bounds_.upper[j] ||
                        (attempt % 2 == 1 && origin[j] > bounds_.lower[j] && random.below(2) == 0);
      moved[j] += std::ldexp(0.005, attempt) * random.uniform(0.5, 1) * (down ? -room : room);
    }
    if (project(moved, false, context).status == Status::optimal) point_.x = std::move(moved);
  }
  progress_.evaluated = true;
  choose_scales();
  merit_.restart(*layout_, scales_);
  if (options_.derivative_check == DerivativeCheck::none) return std::nullopt;
  const std::string wrong = evaluator_.functions().find_wrong_derivative(point_.x, context);
  return wrong.empty() ? std::nullopt : std::optional(Outcome{Status::derivative_error, wrong});
}

void Sqp::choose_scales() {
  constexpr double ordinary_gradient = 10;
  scales_.assign(m_, 1);
  const SparseMatrix& jacobian = point_.jacobian;
  for (int k = 0; options_.nlp_scaling && k < jacobian.nonzeros(); ++k) {
    double& scale = scales_[jacobian.index[k]];
    if (scale * std::abs(jacobian.value[k]) > ordinary_gradient)
      scale = std::max(ordinary_gradient / std::abs(jacobian.value[k]), 1e-8);
  }
  first_violations_.resize(m_);
  for (int i = 0; i < m_; ++i)
    first_violations_[i] = distance_outside(point_.rows[i], bounds_.lower[n_ + i], bounds_.upper[n_ + i]);
}

}  // namespace bw::nlp
