#include "lp/shapes/dual_problem.hpp"

namespace bw::lp {

DualProblem::DualProblem(const Problem& primal) : primal_rows_(primal.rows()) {
  const int n = primal.variables();
  dual_.a.rows = n;
  std::vector<double> origin(n);
  for (int j = 0; j < n; ++j) {
    const double lower = primal.lower[j];
    const double upper = primal.upper[j];
    if (lower > -infinity) {
      origin[j] = lower;
      row_bounds_.push_back(lower == upper ? State::equal : State::lower);
    } else if (upper < infinity) {
      origin[j] = upper;
      row_bounds_.push_back(State::upper);
    } else {
      row_bounds_.push_back(State::held);
    }
    constexpr double one = 1;
    if (row_bounds_[j] == State::lower && upper < infinity)
      add_column({&j, 1}, {&one, 1}, upper - lower, {j, State::upper});
  }

  const std::vector<double> shift = primal.activities(origin);
  const SparseMatrix by_row = primal.a.transposed();
  for (int i = 0; i < primal.rows(); ++i) {
    const double lower = primal.lower[n + i];
    const double upper = primal.upper[n + i];
    const auto add_side = [&](double side, State state) {
      add_column(by_row.indices(i), by_row.values(i), side - shift[i], {n + i, state});
    };
    if (lower > -infinity) add_side(lower, lower == upper ? State::equal : State::lower);
    if (upper < infinity && lower < upper) add_side(upper, State::upper);
  }

  for (int j = 0; j < n; ++j) {
    const State bound = row_bounds_[j];
    dual_.lower.push_back(bound == State::lower || bound == State::equal ? -infinity : primal.cost[j]);
    dual_.upper.push_back(bound == State::upper || bound == State::equal ? infinity : primal.cost[j]);
  }
  dual_.offset = -primal.objective(origin);
}

void DualProblem::add_column(std::span<const int> indices, std::span<const double> values, double side,
                             Bound bound) {
  dual_.a.append_column(indices, values);
  dual_.cost.push_back(-side);
  dual_.lower.push_back(bound.state == State::lower ? 0 : -infinity);
  dual_.upper.push_back(bound.state == State::upper ? 0 : infinity);
  column_bounds_.push_back(bound);
}

std::vector<State> DualProblem::primal_states(std::span<const State> dual_states) const {
  const int n = dual_.rows();
  std::vector<State> states(n + primal_rows_, State::free);
  for (int k = 0; k < dual_.variables(); ++k) {
    if (dual_states[k] == State::free) states[column_bounds_[k].index] = column_bounds_[k].state;
  }
  for (int j = 0; j < n; ++j) {
    if (dual_states[dual_.variables() + j] == State::free) states[j] = row_bounds_[j];
  }
  return states;
}

}  // namespace bw::lp
