#include "lp/presolve/workspace.hpp"

#include <algorithm>

namespace bw::presolving {
namespace {

// The share of the tolerance that errors of presolve may take up.
constexpr double error_share = 0.1;
// An entry that is left with less than this share of its terms has lost too many digits to divide by.
constexpr double worst_cancellation = 1e-5;

// Adding a cost this much larger than another leaves that one nine digits.
double largest_harmless_cost(std::span<const double> costs) {
  double smallest = infinity;
  for (const double cost : costs) {
    if (cost != 0) smallest = std::min(smallest, std::abs(cost));
  }
  return 1e7 * std::max(1.0, smallest);
}

double finite_size(Interval sides) {
  return std::max(std::isinf(sides.lower) ? 0 : std::abs(sides.lower),
                  std::isinf(sides.upper) ? 0 : std::abs(sides.upper));
}

}  // namespace

Workspace::Workspace(const Problem& problem, const PresolveSettings& settings, double tolerance,
                     const Limits& limits)
    : settings(settings),
      tolerance(tolerance),
      changed_rows(problem.rows()),
      changed_columns(problem.variables()),
      point(settings.debug_point.begin(), settings.debug_point.end()),
      original_(problem),
      limits_(limits),
      matrix_(problem.a),
      cost_(problem.cost),
      offset_(problem.offset),
      rows_(problem.rows()),
      side_errors_(problem.rows()),
      largest_moved_cost_(largest_harmless_cost(problem.cost)),
      column_alive_(problem.variables(), 1),
      row_alive_(problem.rows(), 1) {
  const int n = problem.variables();
  if (settings.integers) integer_ = problem.integer;
  integer_.resize(n);
  curvature_.resize(n);
  bounds_.reserve(n);
  std::vector<bool> is_unit(n);  // These bits stay in the cache where the bounds themselves do not.
  for (int i = 0; i < rows(); ++i) {
    rows_[i].sides = {problem.lower[n + i], problem.upper[n + i]};
    if (!is_exact(sides(i).lower) || !is_exact(sides(i).upper))
      side_errors_[i] = storage_error * finite_size(sides(i));
    set_sides(i, rows_[i].sides);
  }
  for (int j = 0; j < n; ++j) {
    Interval bounds{problem.lower[j], problem.upper[j]};
    if (is_integer(j)) bounds = {std::ceil(bounds.lower - tolerance), std::floor(bounds.upper + tolerance)};
    if (!(bounds.width() >= -tolerance)) infeasible_ = true;
    bounds_.push_back({std::min(bounds.lower, bounds.upper), bounds.upper});
    widest_ = std::max(widest_, bounds.width());
    if (problem.is_quadratic()) curvature_[j] = problem.hessian.length(j);
    is_unit[j] = bounds_[j].lower == 0 && bounds_[j].upper == 1;
    nonzeros_ += std::ssize(column(j));
  }
  for (int i = 0; i < rows(); ++i) {
    for (const auto& [j, mirror, value] : row(i))
      rows_[i].count((is_unit[j] ? Interval{0, 1} : bounds_[j]).times(value), 1);
  }
  if (has_point()) point_value_ = point_objective();
}

bool Workspace::spend(std::int64_t operations) {
  work_ += operations;
  if (work_ >= next_look_) {
    next_look_ = work_ + 20'000;
    out_of_time_ = limits_.reached().has_value();
  }
  return infeasible_ || out_of_time_;
}

void Workspace::count_term(int i, int j, double value, int times) {
  rows_[i].count(bounds_[j].times(value), times);
}

Interval Workspace::implied_by(int i, int j, double value) const {
  const Interval rest = rest_of(i, bounds_[j].times(value));
  return Interval{rows_[i].sides.lower - rest.upper, rows_[i].sides.upper - rest.lower}.over(value);
}

Interval Workspace::implied_bounds(int j) const {
  // Columns are mostly asked in turn.
  if (j + 2 < columns()) prefetch_rows(j + 2);
  Interval implied{-infinity, infinity};
  for (const Entry& entry : column(j)) {
    Interval by_row = implied_by(entry.index, j, entry.value);
    if (is_integer(j)) {
      const double slack = epsilon + (10 * tolerance + activity_error(entry.index)) / std::abs(entry.value);
      by_row = {std::ceil(by_row.lower - slack), std::floor(by_row.upper + slack)};
    }
    implied = {std::max(implied.lower, by_row.lower), std::min(implied.upper, by_row.upper)};
  }
  return implied;
}

bool Workspace::makes_whole(int i, int j, double value) const {
  const auto fits = [&](const Entry& entry) {
    return entry.index == j || (is_integer(entry.index) && is_multiple(entry.value, value));
  };
  return is_multiple(sides(i).lower, value) && is_multiple(sides(i).upper, value) &&
         std::ranges::all_of(row(i), fits);
}

double Workspace::side_error(int i) const { return side_errors_[i]; }

double Workspace::activity_error(int i) const { return side_errors_[i] + rounding * finite_size(sides(i)); }

double Workspace::largest_entry(int j) const {
  double largest = 0;
  for (const Entry& entry : column(j)) largest = std::max(largest, std::abs(entry.value));
  return largest;
}

bool Workspace::may_transfer(int i, int j, double value) const {
  // No more than the rounding of the value itself is an error that every solver makes.
  const double beyond_rounding = side_errors_[i] - rounding * finite_size(sides(i));
  return beyond_rounding <= 0 ||
         beyond_rounding * largest_entry(j) <= error_share * tolerance * std::abs(value);
}

bool Workspace::may_substitute(int j, std::span<const Term> terms) {
  const double pivot = std::ranges::find(terms, j, &Term::index)->value;
  for (const auto [k, entry] : terms) {
    if (k == j) continue;
    if (swamps_costs(cost_[j] * entry / pivot)) return false;
    for (const Entry& target : column(j)) {
      const double change = -target.value * (entry / pivot);
      const double left = std::abs(cancelling_sum(at(target.index, k), change));
      if (left > 0 && left < worst_cancellation * std::abs(change)) return false;
    }
  }
  work_ += std::ssize(terms) * std::ssize(column(j));
  return true;
}

void Workspace::tighten(int j, Interval bounds) {
  const Interval old = bounds_[j];
  if (is_integer(j)) bounds = {std::ceil(bounds.lower), std::floor(bounds.upper)};
  bounds = {std::max(bounds.lower, old.lower), std::min(bounds.upper, old.upper)};
  if (bounds.lower > bounds.upper) {
    if (is_integer(j) || -bounds.width() > 10 * tolerance * std::max(1.0, std::abs(bounds.upper)))
      infeasible_ = true;
    bounds.lower = bounds.upper = std::clamp(bounds.upper, old.lower, old.upper);
  }
  if (bounds.lower != old.lower || bounds.upper != old.upper) set_bounds(j, bounds);
}

void Workspace::set_bounds(int j, Interval bounds) {
  prefetch_rows(j);
  for (const Entry& entry : column(j)) count_term(entry.index, j, entry.value, -1);
  bounds_[j] = bounds;
  widest_ = std::max(widest_, bounds.width());
  for (const Entry& entry : column(j)) {
    count_term(entry.index, j, entry.value, 1);
    changed_rows.touch(entry.index);
  }
  changed_columns.touch(j);
  work_ += std::ssize(column(j));
  ++changes_;
}

void Workspace::set_sides(int i, Interval sides) {
  if (!(sides.width() >= 0)) {
    if (!(-sides.width() <= tolerance + side_errors_[i])) infeasible_ = true;
    sides.lower = sides.upper;
  }
  // A side that goes frees the columns to move that way.
  if (std::isinf(sides.lower) != std::isinf(rows_[i].sides.lower) ||
      std::isinf(sides.upper) != std::isinf(rows_[i].sides.upper)) {
    for (const Entry& entry : row(i)) changed_columns.touch(entry.index);
  }
  rows_[i].sides = sides;
  changed_rows.touch(i);
  ++changes_;
}

// Moves entry · value to the sides. A side that is left within its error of zero is meant to be zero.
void Workspace::shift_sides(int i, double entry, double value) {
  if (value == 0) return;
  const DoubleDouble term = DoubleDouble::product(entry, value);
  double error = is_exact(entry) && is_exact(value) ? 0 : storage_error * std::abs(term.value());
  const double inherited = side_errors_[i] + error;
  for (double* side : {&rows_[i].sides.lower, &rows_[i].sides.upper}) {
    if (std::isinf(*side)) continue;
    const DoubleDouble shifted = *side - term;
    *side = std::abs(shifted.value()) <= inherited ? 0 : shifted.value();
    error += std::abs(shifted.remainder());
  }
  side_errors_[i] += error;
}

void Workspace::change_entry(int i, int j, int place, double value) {
  if (place >= 0) count_term(i, j, row(i)[place].value, -1);
  if (value != 0) count_term(i, j, value, 1);
  if (place < 0 && value != 0) matrix_.insert(i, j, value);
  if (place >= 0) value == 0 ? matrix_.erase(i, place) : matrix_.assign(i, place, value);
  nonzeros_ += static_cast<int>(value != 0) - static_cast<int>(place >= 0);
  changed_rows.touch(i);
  changed_columns.touch(j);
  ++work_;
}

void Workspace::set_entry(int i, int j, double value) {
  change_entry(i, j, matrix_.find(i, j), value);
  ++changes_;
}

void Workspace::add_entry(int i, int j, double change) {
  const int place = matrix_.find(i, j);
  change_entry(i, j, place, cancelling_sum(place < 0 ? 0 : row(i)[place].value, change));
}

void Workspace::divide_row(int i, double divisor) {
  for (int place = 0; place < std::ssize(row(i)); ++place) {
    change_entry(i, row(i)[place].index, place, std::round(row(i)[place].value / divisor));
  }
  rows_[i].sides = rows_[i].sides.over(divisor);
  side_errors_[i] = 0;
}

void Workspace::mark_implied_integer(int j) {
  integer_[j] = 2;
  set_bounds(j, {std::ceil(bounds_[j].lower - tolerance), std::floor(bounds_[j].upper + tolerance)});
  if (bounds_[j].width() < 0) infeasible_ = true;
}

void Workspace::remove_row(int i) {
  nonzeros_ -= std::ssize(row(i));
  while (!row(i).empty()) {
    changed_columns.touch(row(i).back().index);
    matrix_.erase(i, static_cast<int>(row(i).size()) - 1);
  }
  row_alive_[i] = 0;
  ++changes_;
}

void Workspace::remove_column(int j) {
  while (!column(j).empty()) change_entry(column(j).back().index, j, column(j).back().mirror, 0);
  column_alive_[j] = 0;
  ++changes_;
}

// A kept column leaves the matrix and the objective too, and comes back empty at the end.
void Workspace::fix(int j, double value) {
  postsolve.push({.tag = Tag::fixed_column, .column = j, .numbers = {value, cost_[j]}});
  for (const Entry& entry : column(j)) {
    if (restores_duals()) postsolve.push_term(entry.index, entry.value);
    shift_sides(entry.index, entry.value, value);
  }
  offset_ += cost_[j] * value;
  if (curvature_[j] > 0) fix_curvature(j, value);
  remove_column(j);
  bounds_[j] = {value, value};
  cost_[j] = 0;
}

void Workspace::fix_curvature(int j, double value) {
  const SparseMatrix& hessian = original_.hessian;
  for (int k = hessian.start[j]; k < hessian.start[j + 1]; ++k) {
    const int other = hessian.index[k];
    if (!has_column(other)) continue;
    if (restores_duals()) postsolve.push_term(other, hessian.value[k], true);
    if (other == j) {
      offset_ += 0.5 * hessian.value[k] * value * value;
    } else {
      cost_[other] += hessian.value[k] * value;
      --curvature_[other];
      changed_columns.touch(other);
    }
  }
}

void Workspace::add_to_objective(double factor, std::span<const Term> terms, double value) {
  if (factor == 0) return;
  for (const auto [j, entry] : terms) {
    cost_[j] = cancelling_sum(cost_[j], factor * entry);
    changed_columns.touch(j);
  }
  offset_ -= factor * value;
  work_ += std::ssize(terms);
}

std::span<const Term> Workspace::copy_row(int i) {
  copied_row_.clear();
  for (const Entry& entry : row(i)) copied_row_.push_back({entry.index, entry.value});
  return copied_row_;
}

void Workspace::substitute(int j, int i) {
  const std::span<const Term> terms = copy_row(i);
  remove_row(i);
  substitute(j, terms, rows_[i].sides.upper, i);
}

void Workspace::substitute(int j, std::span<const Term> terms, double value, int i) {
  const double pivot = std::ranges::find(terms, j, &Term::index)->value;
  postsolve.push(
      {.tag = Tag::substituted_column, .column = j, .row = i, .numbers = {pivot, value, cost_[j]}});
  for (const auto [k, entry] : terms) {
    if (k != j) postsolve.push_term(k, entry);
  }
  for (const Entry& target : column(j)) {
    if (restores_duals()) postsolve.push_term(target.index, target.value, true);
    // Dividing first keeps whole multiples of the pivot exact.
    if (i >= 0) side_errors_[target.index] += std::abs(target.value / pivot) * side_errors_[i];
    shift_sides(target.index, target.value, value / pivot);
    for (const auto [k, entry] : terms) {
      if (k != j) add_entry(target.index, k, -target.value * (entry / pivot));
    }
  }
  add_to_objective(-cost_[j] / pivot, terms, value);
  remove_column(j);
}

void Workspace::record_with_row(const Postsolve::Record& record) {
  postsolve.push(record);
  for (const Entry& entry : row(record.row)) {
    if (entry.index != record.column) postsolve.push_term(entry.index, entry.value);
  }
  work_ += std::ssize(row(record.row));
}

void Workspace::finish(Presolved& result) {
  std::vector<int> variables;
  std::vector<int> kept_rows;
  std::vector<int> new_column(columns(), -1);
  Problem& problem = result.problem;
  problem.cost.reserve(columns());
  problem.lower.reserve(columns() + rows());
  problem.upper.reserve(columns() + rows());
  for (int j = 0; j < columns(); ++j) {
    if (!has_column(j) && !is_kept(j)) continue;
    if (has_column(j)) new_column[j] = static_cast<int>(variables.size());
    variables.push_back(j);
    problem.cost.push_back(cost_[j]);
    problem.lower.push_back(bounds_[j].lower + 0.0);
    problem.upper.push_back(bounds_[j].upper + 0.0);
    problem.integer.push_back(integer_[j]);
    if (has_point()) result.debug_point.push_back(point[j]);
  }
  const int n = problem.variables();
  for (int i = 0; i < rows(); ++i) {
    if (!has_row(i)) continue;
    kept_rows.push_back(i);
    // A search takes the sides at their word, and has no original rows to fall back on.
    const double error = settings.integers && side_errors_[i] > error_share * tolerance ? side_errors_[i] : 0;
    problem.lower.push_back(rows_[i].sides.lower - error);
    problem.upper.push_back(rows_[i].sides.upper + error);
  }
  problem.a = matrix_.extract(kept_rows, variables, nonzeros_);
  problem.offset = offset_.value();

  const SparseMatrix& hessian = original_.hessian;
  std::vector<Triplet> curvature;
  for (int j = 0; j < columns() && original_.is_quadratic(); ++j) {
    for (int k = hessian.start[j]; k < hessian.start[j + 1] && has_column(j); ++k) {
      if (has_column(hessian.index[k]))
        curvature.push_back({new_column[hessian.index[k]], new_column[j], hessian.value[k]});
    }
  }
  problem.hessian = SparseMatrix::from_triplets(n, n, curvature);
  postsolve.finish(columns(), rows(), std::move(variables), std::move(kept_rows));
  result.postsolve = std::move(postsolve);
}

}  // namespace bw::presolving
