// From the last iterate to a solution: its states, its multipliers and a test of its curvature.
#include "nlp/sqp/sqp.hpp"

namespace bw::nlp {

void SqpSolution::take_point(const Point& point) {
  objective = point.objective;
  values = point.x;
  values.insert(values.end(), point.rows.begin(), point.rows.end());
  multipliers.assign(values.size(), 0);
  states.assign(values.size(), State::free);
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

// A bound counts as active if the point is on it, and the working set or the multiplier agrees.
State Sqp::final_state(int k, double value) const {
  const double tolerance = tolerated_violation();
  const double near = tolerance * (k < n_ ? 1 : point_.sizes[k - n_]);
  const double lower = bounds_.lower[k];
  const double upper = bounds_.upper[k];
  const State working = states_.empty() ? State::free : states_[k];
  if (value < lower - near || value > upper + near) return value < lower ? State::below : State::above;
  if (lower == upper) return State::equal;
  if (value <= lower + near && (working == State::lower || multipliers_[k] > tolerance)) return State::lower;
  if (value >= upper - near && (working == State::upper || multipliers_[k] < -tolerance)) return State::upper;
  return working == State::superbasic ? working : State::free;
}

SqpSolution Sqp::conclude(const Outcome& outcome) {
  SqpSolution solution;
  solution.status = outcome.status;
  solution.detail = outcome.detail;
  solution.iterations = step_solver_.iterations() - progress_.earlier_minors;
  if (!progress_.evaluated && !(outcome.status == Status::infeasible && layout_->nonlinear_rows.empty()))
    return solution;

  if (progress_.evaluated) {
    if (worst_violation(point_, bounds_) <= tolerated_violation()) solution.objective = point_.objective;
  } else {
    point_.rows = layout_->program.linear.activities(point_.x);
    point_.sizes.assign(m_, 1);
  }
  solution.values = point_.x;
  solution.values.insert(solution.values.end(), point_.rows.begin(), point_.rows.end());
  solution.states.resize(n_ + m_);
  for (int k = 0; k < n_ + m_; ++k) {
    if (k < n_ && progress_.evaluated)
      multipliers_[k] = point_.gradient[k] - point_.jacobian.dot(k, std::span(multipliers_).subspan(n_));
    const State state = solution.states[k] = final_state(k, solution.values[k]);
    if (k < n_ && (state == State::free || state == State::superbasic)) multipliers_[k] = 0;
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

}  // namespace bw::nlp
