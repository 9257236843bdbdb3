#include "lp/presolve/propagator.hpp"

#include <algorithm>

namespace bw::presolving {

void Propagator::Row::count(Interval term, int times) {
  if (term.lower == -infinity) {
    infinite_least += times;
  } else {
    least += times * term.lower;
    noise += 1e-15 * std::abs(term.lower);
  }
  if (term.upper == infinity) {
    infinite_most += times;
  } else {
    most += times * term.upper;
    noise += 1e-15 * std::abs(term.upper);
  }
}

Propagator::Propagator(const Workspace& workspace) : w_(workspace), rows_(workspace.rows()) {
  bounds_.reserve(w_.columns());
  for (int j = 0; j < w_.columns(); ++j) bounds_.push_back(w_.bounds(j));
}

// Probing reaches only a part of a large problem, so a row is summed up when one of its columns first moves.
Propagator::Row& Propagator::summed_row(int i) {
  Row& row = rows_[i];
  if (std::exchange(row.summed, true)) return row;
  for (const Entry& entry : w_.row(i)) prefetch_line(&bounds_[entry.index]);
  for (const Entry& entry : w_.row(i)) {
    const Interval term = bounds_[entry.index].times(entry.value);
    row.count(term, 1);
    row.widest = std::max(row.widest, term.width());
  }
  return row;
}

void Propagator::prefetch_rows(int j) const {
  for (const Entry& entry : w_.column(j)) prefetch_line(&rows_[entry.index]);
}

Interval Propagator::activity(int i) const {
  const Row& row = rows_[i];
  return {row.infinite_least > 0 ? -infinity : row.least - row.noise,
          row.infinite_most > 0 ? infinity : row.most + row.noise};
}

void Propagator::narrow(int j, Interval bounds) {
  const Interval before = bounds_[j];
  changes_.push_back({j, before});
  prefetch_rows(j);
  w_.prefetch_rows(j);
  for (const Entry& entry : w_.column(j)) {
    const int i = entry.index;
    Row& row = summed_row(i);
    if (!row.saved) saved_rows_.emplace_back(i, row);
    row.saved = true;
    const Interval old_term = before.times(entry.value);
    const Interval term = bounds.times(entry.value);
    row.count(old_term, -1);
    row.count(term, 1);
    const Interval sides = w_.sides(i);
    const bool presses =
        (term.lower > old_term.lower && row.infinite_least <= 1 && sides.upper - row.least < row.widest) ||
        (term.upper < old_term.upper && row.infinite_most <= 1 && row.most - sides.lower < row.widest);
    if (presses && !std::exchange(row.queued, true)) queue_.push_back(i);
  }
  bounds_[j] = bounds;
  work_ += 3 * std::ssize(w_.column(j));
}

bool Propagator::propagate(int i) {
  const Row& row = rows_[i];
  const Interval sides = w_.sides(i);
  const double noise = row.noise + w_.side_error(i);
  const double slack = 10 * w_.tolerance + noise;
  if (activity(i).lower > sides.upper + slack || activity(i).upper < sides.lower - slack) return false;
  work_ += std::ssize(w_.row(i));
  for (const auto& [j, mirror, value] : w_.row(i)) {
    const Interval old = bounds_[j];
    if (old.lower == old.upper) continue;
    const Interval term = old.times(value);
    Interval allowed{-infinity, infinity};
    if (row.infinite_least == static_cast<int>(std::isinf(term.lower)))
      allowed.upper = sides.upper - row.least + (std::isinf(term.lower) ? 0 : term.lower);
    if (row.infinite_most == static_cast<int>(std::isinf(term.upper)))
      allowed.lower = sides.lower - row.most + (std::isinf(term.upper) ? 0 : term.upper);
    if (allowed.lower <= term.lower && allowed.upper >= term.upper) continue;

    // Integers get the tolerance before rounding. A continuous bound stays exact, so that it can fix.
    const bool integer = w_.is_integer(j);
    if (!integer && noise > 1e-10 * std::abs(value)) continue;
    Interval implied =
        (integer ? Interval{allowed.lower - slack, allowed.upper + slack} : allowed).over(value);
    if (integer) implied = {std::ceil(implied.lower - epsilon), std::floor(implied.upper + epsilon)};
    const double step = old.width() == infinity       ? 1
                        : integer && old.width() < 20 ? 0
                                                      : 0.05 * old.width() + 1e-5;
    Interval next = old;
    if (implied.lower > old.lower + step && std::abs(implied.lower) < 1e8) next.lower = implied.lower;
    if (implied.upper < old.upper - step && std::abs(implied.upper) < 1e8) next.upper = implied.upper;
    if (next.lower == old.lower && next.upper == old.upper) continue;
    if (integer && next.width() < 0) return false;
    // Another of its rows would magnify the error of this bound, or of closing a sliver, beyond the
    // tolerance.
    const double error = noise / std::abs(value) + (next.width() < 1e-11 ? std::abs(next.width()) : 0);
    if (!integer && error * w_.largest_entry(j) > 0.1 * w_.tolerance) continue;
    if (next.width() < 1e-11)
      next.lower = next.upper = next.lower == old.lower ? old.lower : std::min(next.upper, old.upper);
    if (next.lower >= old.lower) narrow(j, next);
  }
  return true;
}

bool Propagator::assume(int j, Interval bounds) {
  narrow(j, bounds);
  const std::int64_t enough = work_ + 10'000 + 10 * w_.nonzeros();
  bool feasible = true;
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    const int i = queue_[next];
    rows_[i].queued = false;
    if (feasible && work_ < enough) feasible = propagate(i);
  }
  queue_.clear();
  return feasible;
}

void Propagator::undo() {
  for (auto change = changes_.rbegin(); change != changes_.rend(); ++change)
    bounds_[change->column] = change->before;
  for (const auto& [i, row] : saved_rows_) rows_[i] = row;
  changes_.clear();
  saved_rows_.clear();
}

void Propagator::commit() {
  for (const auto& [i, row] : saved_rows_) rows_[i].saved = false;
  changes_.clear();
  saved_rows_.clear();
}

}  // namespace bw::presolving
