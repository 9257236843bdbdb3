#include "stress/homotopy.hpp"

#include <algorithm>
#include <cmath>

namespace bw::stress {

Homotopy::Homotopy(const Draft& draft)
    : variables_(draft.size()),
      pairs_(variables_ + static_cast<int>(draft.rows.size())),
      t_(2 * pairs_),
      tableau_(static_cast<std::size_t>(pairs_) * (pairs_ + 2)),
      value_(t_ + 1),
      side_(pairs_, -1) {
  const int n = variables_;
  lower.assign(pairs_, -infinity);
  upper.assign(pairs_, infinity);
  for (int k = 0; k < pairs_; ++k) {
    basic_.push_back(k < n ? pairs_ + k : k);
    nonbasic_.push_back(k < n ? k : pairs_ + k);
  }
  nonbasic_.push_back(t_);
  for (int j = 0; j < n; ++j) {
    std::ranges::copy(draft.hessian[j], &at(j, 0));
    at(j, pairs_ + 1) = draft.columns[j].cost;
    if (draft.columns[j].lower == -infinity) side_[j] = 1;
    for (int k = n; k < pairs_; ++k) {
      at(k, j) = draft.rows[k - n].a[j];
      at(j, k) = -at(k, j);
    }
  }
}

std::pair<double, double> Homotopy::range(int id) const {
  if (id == t_) return {0, infinity};
  if (id < pairs_) return {lower[id], upper[id]};
  const int k = id - pairs_;
  if (lower[k] == upper[k]) return {-infinity, infinity};
  return side_[k] < 0 ? std::pair(0.0, infinity) : std::pair(-infinity, 0.0);
}

int Homotopy::column_of(int id) const {
  return static_cast<int>(std::ranges::find(nonbasic_, id) - nonbasic_.begin());
}

void Homotopy::compute_values() {
  Vector known;
  known.reserve(pairs_ + 2);
  for (const int id : nonbasic_) {
    value_[id] = id >= pairs_ ? 0 : (side_[id] < 0 ? lower : upper)[id];
    known.push_back(value_[id]);
  }
  known.push_back(1);
  for (int row = 0; row < pairs_; ++row) value_[basic_[row]] = dot(known, {&at(row, 0), known.size()});
}

// Returns whether anything was outside. Random targets keep the path clear of ties.
bool Homotopy::shift_inside() {
  const int column = column_of(t_);
  bool outside = false;
  for (int row = 0; row < pairs_; ++row) {
    const auto [least, most] = range(basic_[row]);
    double& value = value_[basic_[row]];
    outside |= value < least - 1e-9 || value > most + 1e-9;
    const double margin = random_.uniform(0.2, 0.4) * std::min(1.0, most - least);
    const double target = std::clamp(value, least + margin, most - margin);
    at(row, column) = target - value;
    value = target;
  }
  value_[t_] = 1;
  return outside;
}

Homotopy::Block Homotopy::ratio_test(int column, double direction) {
  Block first;
  double first_rate = 0;
  int t_row = -1;
  for (int row = 0; row < pairs_; ++row) {
    const double rate = direction * at(row, column);
    if (basic_[row] == t_) {
      t_row = rate < -1e-11 ? row : -1;
    } else if (std::abs(rate) > 1e-9) {
      const auto [least, most] = range(basic_[row]);
      const double step = std::max(0.0, ((rate > 0 ? most : least) - value_[basic_[row]]) / rate);
      if (step < first.step || (step == first.step && step < infinity && std::abs(rate) > first_rate)) {
        first = {row, step};
        first_rate = std::abs(rate);
      }
    }
  }
  if (t_row < 0) return first;
  const double step = (value_[t_] - 1e-12) / std::abs(at(t_row, column));
  return step <= first.step ? Block{t_row, std::max(0.0, step)} : first;
}

void Homotopy::pivot(int row, int column) {
  const int width = pairs_ + 2;
  double* source = &at(row, 0);
  const double element = std::exchange(source[column], -1);
  for (int c = 0; c < width; ++c) source[c] = std::abs(source[c]) < 1e-13 ? 0 : source[c] / -element;
  for (int r = 0; r < pairs_; ++r) {
    if (r == row) continue;
    double* target = &at(r, 0);
    const double factor = std::exchange(target[column], 0);
    if (std::abs(factor) < 1e-13) continue;
    for (int c = 0; c < width; ++c) target[c] += factor * source[c];
  }
  std::swap(basic_[row], nonbasic_[column]);
}

Homotopy::End Homotopy::solve() {
  for (int k = 0; k < pairs_; ++k) {
    if (lower[k] > upper[k]) return End::infeasible;
  }
  compute_values();
  int entering = t_;
  double direction = -1;
  bool arrived = !shift_inside();
  for (int iteration = 0; !arrived; ++iteration) {
    if (iteration > 50 * pairs_) return End::failed;
    const int column = column_of(entering);
    const Block block = ratio_test(column, direction);
    const double own = entering == t_      ? 1 - 1e-12
                       : entering < pairs_ ? upper[entering] - lower[entering]
                                           : infinity;
    const double step = std::min(block.step, own);
    if (step == infinity) {
      if (value_[t_] > 1e-7) return End::infeasible;
      // Rounding has broken a tie with t, as it may where the feasible set has no interior.
      const auto t_row = static_cast<int>(std::ranges::find(basic_, t_) - basic_.begin());
      const int last = column_of((entering + pairs_) % t_);
      if (std::abs(at(t_row, last)) < 1e-11) return End::failed;
      pivot(t_row, last);
      break;
    }
    value_[entering] += direction * step;
    for (int row = 0; row < pairs_; ++row) value_[basic_[row]] += direction * step * at(row, column);

    int stopped = entering;
    if (block.step < own) {
      stopped = basic_[block.row];
      direction = direction * at(block.row, column) > 0 ? 1 : -1;
      pivot(block.row, column);
    }
    // The partner of what has stopped moves next.
    arrived = stopped == t_;
    if (stopped < pairs_) side_[stopped] = direction;
    entering = stopped < pairs_ ? stopped + pairs_ : stopped - pairs_;
    if (!arrived) direction = -side_[stopped % pairs_];
  }
  compute_values();
  return End::optimal;
}

}  // namespace bw::stress
