#include "qp/elastic.hpp"

#include <algorithm>
#include <cmath>

namespace bw::qp {

ElasticProblem::ElasticProblem(const Problem& original, const HessianProduct& product,
                               std::span<const double> weights, const Start& start)
    : original_(original), problem_(original), row_of_(original.lower.size(), -1) {
  const int n = original.variables();
  const int size = n + original.rows();
  problem_.a.start.resize(n + 1, problem_.a.nonzeros());
  SparseMatrix rows = problem_.a.transposed();
  std::vector<int> owner;  // Of each row.
  for (int k = n; k < size; ++k) owner.push_back(k);
  problem_.lower.resize(n);
  problem_.upper.resize(n);
  x_.assign(start.x.begin(), start.x.end());
  x_.resize(n);
  if (!start.states.empty()) states_.assign(start.states.begin(), start.states.begin() + n);
  for (int j = 0; j < n; ++j) {
    if (std::isinf(weights[j]) || (original.lower[j] == -infinity && original.upper[j] == infinity)) {
      x_[j] = std::min(std::max(x_[j], original.lower[j]), original.upper[j]);
      continue;
    }
    const double one = 1;
    rows.append_column({&j, 1}, {&one, 1});
    owner.push_back(j);
    problem_.lower[j] = -infinity;
    problem_.upper[j] = infinity;
    if (!states_.empty()) states_[j] = State::free;
  }
  problem_.a = rows.transposed();

  // The slacks start at the violations, so the start satisfies every elastic row.
  std::vector<State> row_states;
  for (int i = 0; i < rows.columns(); ++i) {
    const int k = owner[i];
    row_of_[k] = i;
    const double value = rows.dot(i, x_);
    State state = start.states.empty() ? State::free : start.states[k];
    if (std::isfinite(weights[k])) {
      if (original.lower[k] > -infinity) add_slack(i, 1, weights[k], original.lower[k] - value);
      if (original.upper[k] < infinity) add_slack(i, -1, weights[k], value - original.upper[k]);
      if (value < original.lower[k]) state = State::lower;
      if (value > original.upper[k]) state = State::upper;
    }
    row_states.push_back(state);
  }
  for (const int k : owner) {
    problem_.lower.push_back(original.lower[k]);
    problem_.upper.push_back(original.upper[k]);
  }
  if (!start.states.empty()) {
    states_.insert(states_.end(), row_states.begin(), row_states.end());
  } else {
    states_.clear();
  }

  problem_.integer.assign(problem_.variables(), 0);
  problem_.hessian.rows = problem_.variables();
  problem_.hessian.start.resize(problem_.variables() + 1, problem_.hessian.nonzeros());
  if (product) {
    product_ = [product, n](std::span<const double> x, std::span<double> hx) {
      return product(x.first(n), hx.first(n));
    };
  }
}

void ElasticProblem::add_slack(int row, double sign, double weight, double violation) {
  problem_.a.append_column({&row, 1}, {&sign, 1});
  problem_.cost.push_back(weight);
  problem_.lower.push_back(0);
  problem_.upper.push_back(infinity);
  x_.push_back(std::max(0.0, violation));
  states_.push_back(violation > 0 ? State::free : State::lower);
}

Solution ElasticProblem::restrict(const Solution& solution, double feasibility_tolerance) const {
  const int n = original_.variables();
  Solution result;
  result.status = solution.status;
  result.detail = solution.detail;
  result.iterations = solution.iterations;
  result.work = solution.work;
  result.ray = solution.ray;
  if (!result.ray.empty()) result.ray.resize(solution.status == Status::unbounded ? n : original_.rows());
  if (solution.values.empty()) return result;

  result.values.assign(solution.values.begin(), solution.values.begin() + n);
  if (original_.rows() > 0) {
    for (const double value : original_.activities(result.values)) result.values.push_back(value);
  }
  for (std::size_t k = 0; k < row_of_.size(); ++k) {
    const std::size_t source = row_of_[k] < 0 ? k : problem_.variables() + row_of_[k];
    State state = solution.states[source];
    if (result.values[k] < original_.lower[k] - feasibility_tolerance) state = State::below;
    if (result.values[k] > original_.upper[k] + feasibility_tolerance) state = State::above;
    result.multipliers.push_back(solution.multipliers[source]);
    result.states.push_back(state);
  }
  return result;
}

}  // namespace bw::qp
