#include "lp/presolve/postsolve.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/numerics.hpp"

namespace bw {
namespace {

using Terms = std::span<const Postsolve::Term>;

constexpr double zero_multiplier = 1e-10;

double dot(Terms terms, const std::vector<double>& values) {
  CompensatedSum sum;
  for (const auto [index, value] : terms) sum += value * values[index];
  return sum.value();
}

bool near(double value, double bound, double tolerance = 1e-9) {
  return std::abs(value - bound) <= tolerance * std::max(1.0, std::abs(value));
}

bool on_bound(State state) { return state == State::lower || state == State::upper || state == State::equal; }

struct Vertex {
  double value;
  State state;  // Free if the value comes from the second interval.
};

// An end of the intersection of [lower, upper] and the interval between `first` and `second`.
Vertex choose_end(double lower, double upper, double first, double second) {
  const auto [from, to] = std::minmax(first, second);
  if (lower > -infinity && (lower >= from || near(lower, from, 1e-13)))
    return {std::min(lower, to), State::lower};
  if (upper < infinity && (upper <= to || near(upper, to, 1e-13)))
    return {std::max(upper, from), State::upper};
  if (std::isinf(from) && std::isinf(to)) return {0, State::held};
  return {std::isfinite(from) ? from : to, State::free};
}

}  // namespace

// x, z and y are the values, the variables' multipliers and the rows'. A row that is gone is basic.
// Whether a nonbasic index is at its lower or its upper bound is settled at the very end.
class Postsolve::Undo {
 public:
  Undo(const Postsolve& stack, bool duals)
      : x(stack.n_),
        z(stack.n_),
        y(stack.m_),
        columns(stack.n_),
        rows(stack.m_),
        stack_(stack),
        duals_(duals) {}

  void run() {
    Terms left = stack_.terms_;
    for (auto record = stack_.records_.rbegin(); record != stack_.records_.rend(); ++record) {
      const Terms own = left.last(record->terms + record->more_terms);
      left = left.first(left.size() - own.size());
      undo(*record, own.first(record->terms), own.last(record->more_terms));
    }
  }

  std::vector<double> x;
  std::vector<double> z;
  std::vector<double> y;
  std::vector<State> columns;
  std::vector<State> rows;

 private:
  void undo(const Record& record, Terms terms, Terms more) {
    switch (record.tag) {
      case Tag::fixed_column:
        return fixed_column(record, terms, more);
      case Tag::substituted_column:
        return substituted_column(record, terms, more);
      case Tag::slack_column:
        return slack_column(record, terms);
      case Tag::transferred_bounds:
        return transferred_bounds(record);
      case Tag::forcing_row:
        return forcing_row(record, terms);
      case Tag::parallel_row:
        return parallel_row(record);
      case Tag::merged_column:
        return merged_column(record);
      case Tag::pushed_column:
        return pushed_column(record, terms);
    }
  }

  void fixed_column(const Record& record, Terms column, Terms curvature) {
    x[record.column] = record.numbers[0];
    if (duals_) z[record.column] = record.numbers[1] + dot(curvature, x) - dot(column, y);
    columns[record.column] = State::equal;
  }

  void substituted_column(const Record& record, Terms row, Terms column) {
    const double pivot = record.numbers[0];
    x[record.column] = (record.numbers[1] - dot(row, x)) / pivot;
    if (!duals_ || record.row < 0) return;
    y[record.row] = (record.numbers[2] - dot(column, y)) / pivot;
    rows[record.row] = State::equal;
  }

  void slack_column(const Record& record, Terms row) {
    const auto [entry, cost, lower, upper, row_lower, row_upper] = record.numbers;
    const double rest = dot(row, x);
    const Vertex end = choose_end(lower, upper, (row_lower - rest) / entry, (row_upper - rest) / entry);
    x[record.column] = end.value;
    z[record.column] = -entry * y[record.row];
    y[record.row] += cost / entry;
    if (rows[record.row] != State::free) {
      columns[record.column] = State::equal;
    } else if (end.state == State::free) {
      rows[record.row] = near(rest + entry * end.value, row_lower) ? State::lower : State::upper;
    } else {
      columns[record.column] = end.state;
    }
  }

  void transferred_bounds(const Record& record) {
    const int j = record.column;
    if (!on_bound(columns[j])) return;
    if (z[j] >= -zero_multiplier && near(x[j], record.numbers[2])) return;
    if (z[j] <= zero_multiplier && near(x[j], record.numbers[3])) return;
    const double change = z[j] / record.numbers[0];
    y[record.row] += change;
    z[j] = 0;
    columns[j] = State::free;
    if (record.other < 0) {
      rows[record.row] = State::equal;
    } else {
      z[record.other] -= change * record.numbers[1];
      columns[record.other] = State::equal;
    }
  }

  // The least multiplier that gives every column's the right sign; the column that needs it is basic.
  void forcing_row(const Record& record, Terms row) {
    const double sign = record.numbers[0];
    int basic = -1;
    double size = 0;
    for (const auto [j, entry] : row) {
      if (sign * z[j] / entry <= size) continue;
      size = sign * z[j] / entry;
      basic = j;
    }
    if (basic < 0) return;
    y[record.row] = sign * size;
    for (const auto [j, entry] : row) z[j] -= entry * y[record.row];
    z[basic] = 0;
    columns[basic] = State::free;
    rows[record.row] = sign > 0 ? State::lower : State::upper;
  }

  void parallel_row(const Record& record) {
    const int i = record.row;
    if (!on_bound(rows[i])) return;
    const bool at_lower = std::abs(y[i]) > zero_multiplier ? y[i] > 0 : rows[i] != State::upper;
    if (record.numbers[at_lower ? 1 : 2] == 0) return;
    y[record.other] = y[i] / record.numbers[0];
    rows[record.other] = at_lower == (record.numbers[0] > 0) ? State::lower : State::upper;
    y[i] = 0;
    rows[i] = State::free;
  }

  void merged_column(const Record& record) {
    const auto [factor, lower, upper, other_lower, other_upper, unused] = record.numbers;
    const int j = record.column;
    const Vertex end = choose_end(other_lower, other_upper, (x[j] - upper) / factor, (x[j] - lower) / factor);
    x[record.other] = std::clamp(end.value, other_lower, other_upper);
    x[j] -= factor * x[record.other];
    z[record.other] = factor * z[j];
    columns[record.other] = end.state == State::free ? std::exchange(columns[j], State::equal) : end.state;
  }

  void pushed_column(const Record& record, Terms row) {
    const int j = record.column;
    const double way = record.numbers[2];
    double needed = (record.numbers[1] - dot(row, x)) / record.numbers[0];
    if (record.numbers[3] != 0) needed = way * std::ceil(way * needed - 1e-9 / std::abs(record.numbers[0]));
    if (way * needed <= way * x[j]) return;
    x[j] = needed;
    if (columns[j] == State::free && pushing_row_ >= 0) rows[pushing_row_] = State::free;
    pushing_row_ = record.row;
    columns[j] = State::free;
    rows[record.row] = way * record.numbers[0] > 0 ? State::lower : State::upper;
  }

  const Postsolve& stack_;
  bool duals_;
  int pushing_row_ = -1;
};

void Postsolve::finish(int n, int m, std::vector<int> variables, std::vector<int> rows) {
  n_ = n;
  m_ = m;
  variables_ = std::move(variables);
  rows_ = std::move(rows);
}

std::vector<double> Postsolve::restore(std::span<const double> x) const {
  Undo undo(*this, false);
  for (std::size_t j = 0; j < variables_.size(); ++j) undo.x[variables_[j]] = x[j];
  undo.run();
  return std::move(undo.x);
}

std::vector<double> Postsolve::reduce(std::span<const double> x) const {
  std::vector<double> all(x.begin(), x.end());
  for (const Record& record : records_) {
    if (record.tag == Tag::merged_column) all[record.column] += record.numbers[0] * all[record.other];
  }
  std::vector<double> reduced;
  reduced.reserve(variables_.size());
  for (const int j : variables_) reduced.push_back(all[j]);
  return reduced;
}

Solution Postsolve::restore(const Problem& original, const Solution& reduced) const {
  Solution solution;
  solution.status = reduced.status;
  solution.detail = reduced.detail;
  solution.iterations = reduced.iterations;
  solution.work = reduced.work;
  const std::size_t n = variables_.size();
  if (reduced.values.size() != n + rows_.size()) return solution;

  Undo undo(*this, true);
  for (std::size_t j = 0; j < n; ++j) {
    undo.x[variables_[j]] = reduced.values[j];
    undo.z[variables_[j]] = reduced.multipliers[j];
    undo.columns[variables_[j]] = reduced.states[j];
  }
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    undo.y[rows_[i]] = reduced.multipliers[n + i];
    undo.rows[rows_[i]] = reduced.states[n + i];
  }
  undo.run();

  const auto join = [](auto first, const auto& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  };
  solution.values = join(undo.x, original.activities(undo.x));
  solution.multipliers = join(std::move(undo.z), undo.y);
  solution.states = join(std::move(undo.columns), undo.rows);
  for (int k = 0; k < n_ + m_; ++k) {
    if (!on_bound(solution.states[k])) continue;
    const double value = solution.values[k];
    const bool at_lower = value - original.lower[k] <= original.upper[k] - value;
    const double bound = at_lower ? original.lower[k] : original.upper[k];
    solution.states[k] = original.lower[k] == original.upper[k] ? State::equal
                         : !near(value, bound, 1e-6)            ? State::held
                         : at_lower                             ? State::lower
                                                                : State::upper;
  }
  return solution;
}

}  // namespace bw
