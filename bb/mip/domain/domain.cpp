#include "bb/mip/domain/domain.hpp"

#include <utility>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// A continuous bound must cut this share off the range, or chains of tiny steps would never end.
constexpr double least_continuous_gain = 0.2;
// The share of rounding_margin that is a sum's actual rounding error, rather than caution.
constexpr double slack_noise = 1e-4;

// Nor is a step below this worth a pass over the variable's rows.
constexpr double least_continuous_step = 1e-3;

constexpr Work work_of_summing{0, 3};
constexpr Work work_of_moving_a_side{10, 2};
constexpr Work work_of_a_row{10, 4};
constexpr Work work_of_a_propagator{20, 4};
// Unbounded integers can push each other for ever, so a pass has a budget, by the entries of all constraints.
constexpr Work budget_of_a_pass{20000, 200};

}  // namespace

Domain::Domain(const Structure& structure, bool use_rows)
    : structure_(structure),
      use_rows_(use_rows),
      latest_(2 * static_cast<std::size_t>(structure.problem.variables()), -1),
      rows_(structure.propagation.limit.size()),
      conflicts_(structure.problem.variables()),
      has_residues_(use_rows && !structure.residues.variables.empty()),
      is_changed_(structure.problem.variables()) {
  const Problem& problem = structure.problem;
  for (int j = 0; j < problem.variables(); ++j) {
    bounds_.push_back(problem.lower[j]);
    bounds_.push_back(problem.upper[j]);
    if (problem.lower[j] > problem.upper[j]) infeasible_ = true;
  }
  if (use_rows && structure.residues.is_contradictory) infeasible_ = true;
  global_ = bounds_;
  for (std::size_t row = 0; row < rows_.size(); ++row) rows_[row].limit = structure.propagation.limit[row];
  refresh_rows();
}

void Domain::refresh_rows() {
  if (!use_rows_) return;
  const SparseMatrix& rows = structure_.propagation.rows;
  for (int row = 0; row < rows.columns(); ++row) {
    RowState& state = rows_[row];
    state = {.limit = state.limit};
    for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
      const int j = rows.index[k];
      const double least = bound(Side::least(j, rows.value[k]));
      if (std::isinf(least)) {
        ++state.infinite;
      } else {
        state.activity += rows.value[k] * least;
      }
      const double share = structure_.is_integer(j) ? 1 : 1 - least_continuous_gain;
      state.reach = std::max(state.reach, share * std::abs(rows.value[k]) * (upper(j) - lower(j)));
    }
    enqueue_if_tight(row);
  }
  work_ += work_of_summing.of(rows.nonzeros());
}

void Domain::enqueue_if_tight(int row) {
  RowState& state = rows_[row];
  if (state.queued || state.infinite > 1) return;
  if (state.infinite == 0 ? state.limit - state.activity < state.reach - negligible
                          : state.limit < infinity) {
    state.queued = true;
    queue_.push_back(row);
  }
}

void Domain::move_side(Side side, double value, bool tightening) {
  const double old = std::exchange(bounds_[side.index()], value);
  mark_changed(side.variable());
  if (!use_rows_) return;
  const int infinite_step = static_cast<int>(std::isinf(value)) - static_cast<int>(std::isinf(old));
  const double step = (std::isinf(value) ? 0 : value) - (std::isinf(old) ? 0 : old);
  const SparseMatrix& by_side = structure_.propagation.by_side;
  for (int k = by_side.start[side.index()]; k < by_side.start[side.index() + 1]; ++k) {
    RowState& state = rows_[by_side.index[k]];
    state.activity += by_side.value[k] * step;
    state.infinite += infinite_step;
    if (tightening) enqueue_if_tight(by_side.index[k]);
  }
  work_ += work_of_moving_a_side.of(by_side.length(side.index()));
}

bool Domain::tighten(BoundChange change, Reason reason) {
  if (infeasible_) return false;
  if (holds(change)) return true;
  const bool crosses = excludes(change);
  trail_.push_back({change, bound(change.side), latest_[change.side.index()], reason});
  latest_[change.side.index()] = position() - 1;
  move_side(change.side, change.value, true);
  return !crosses || fail({Reason::crossing, change.side.index()});
}

bool Domain::fail(Reason reason) {
  infeasible_ = true;
  failure_ = reason;
  return false;
}

void Domain::set_cutoff(double cutoff) {
  const int row = structure_.propagation.objective;
  const double limit = cutoff - structure_.problem.offset;
  if (row < 0 || !use_rows_ || limit >= rows_[row].limit) return;
  rows_[row].limit = limit;
  enqueue_if_tight(row);
}

bool Domain::propagate() {
  if (infeasible_ || !conflicts_.propagate_new(*this)) return false;
  if (has_residues_ && !std::exchange(has_propagated_, true)) {
    for (const int j : structure_.residues.variables) {
      for (const Side side : Side::both(j)) round_to_residue(side);
    }
  }
  const std::int64_t last_work =
      work_ + budget_of_a_pass.of(structure_.propagation.rows.nonzeros() + watched_);
  std::size_t next = 0;
  while (!infeasible_) {
    if (propagated_ < position()) {
      const Side side = trail_[propagated_].change.side;
      ++propagated_;
      if (conflicts_.propagate_side(side, *this) && !watchers_.empty()) notify_watchers(side.variable());
      if (has_residues_) round_to_residue(side);
    } else if (next < queue_.size() && work_ < last_work) {
      propagate_row(queue_[next]);
      rows_[queue_[next]].queued = false;
      ++next;
    } else if (work_ >= last_work || !call_next_propagator()) {
      break;
    }
  }
  for (Attached& attached : propagators_) attached.changed.clear();
  for (; next < queue_.size(); ++next) rows_[queue_[next]].queued = false;
  queue_.clear();
  return !infeasible_;
}

bool Domain::propagate_row(int row) {
  const SparseMatrix& rows = structure_.propagation.rows;
  const int begin = rows.start[row];
  const int end = rows.start[row + 1];
  work_ += work_of_a_row.of(end - begin);
  RowState& state = rows_[row];
  double activity = 0;
  double size = std::abs(state.limit);
  int unbounded = -1;
  for (int k = begin; k < end; ++k) {
    const double term = rows.value[k] * bound(Side::least(rows.index[k], rows.value[k]));
    if (term == -infinity) {
      // The row may have been queued before a backtrack.
      if (unbounded >= 0) return true;
      unbounded = k;
    } else {
      activity += term;
      size += std::abs(term);
    }
  }
  state.activity = activity;
  const double slack = state.limit - activity;
  const double margin = rounding_margin * size;

  if (unbounded >= 0)
    return tighten_from_row(row, rows.index[unbounded], rows.value[unbounded], slack, margin);
  if (slack < -(proof_margin + margin)) return fail({Reason::row, row});
  for (int k = begin; k < end; ++k) {
    const int j = rows.index[k];
    const double a = rows.value[k];
    if (std::abs(a) * (upper(j) - lower(j)) <= std::max(slack, 0.0)) continue;
    if (!tighten_from_row(row, j, a, std::max(slack, 0.0) + a * bound(Side::least(j, a)), margin))
      return false;
  }
  return true;
}

// coefficient · x_j ≤ room, give or take `margin`. The work is done on y = ±x_j, as an upper bound.
bool Domain::tighten_from_row(int row, int j, double coefficient, double room, double margin) {
  const double sign = coefficient > 0 ? 1 : -1;
  const double size = std::abs(coefficient);
  const Side side = Side::least(j, coefficient).opposite();
  const double least = sign * bound(side.opposite());
  const double most = sign * bound(side);
  double limit = 0;
  if (structure_.is_integer(j)) {
    limit = std::floor((room + margin + proof_margin) / size + negligible);
  } else {
    limit = (room + margin) / size;
    // A derived bound has a margin, so to fix a variable there would miss its true value.
    const bool is_given = least == (sign > 0 ? structure_.problem.lower[j] : -structure_.problem.upper[j]);
    // It is fixed only if the row has no slack at all: a huge cost or entry would make any sliver matter.
    const bool has_slack = room - size * least > slack_noise * margin;
    if (is_given && std::isfinite(least) && !has_slack && limit - least <= relative(negligible, least)) {
      limit = least;
    } else if (most < infinity) {
      const double range = std::isfinite(least) ? most - least : std::max(1.0, std::abs(most));
      if (most - limit < std::max(least_continuous_gain * range, least_continuous_step)) return true;
    }
  }
  if (limit >= most || std::abs(limit) > huge_bound) return true;
  return tighten({side, sign * limit + 0.0}, {Reason::row, row});
}

// Moves a bound inward to the next member of its variable's class. To branch on such a variable is then to
// branch on the z of x = residue + modulus · z.
void Domain::round_to_residue(Side side) {
  constexpr double largest_exact_bound = 1e15;
  const auto [residue, modulus] = structure_.residues.classes[side.variable()];
  if (modulus == 1 || infeasible_ || !(std::abs(bound(side)) < largest_exact_bound)) return;
  const auto beyond =
      static_cast<std::int64_t>(side.outward() * (bound(side) - static_cast<double>(residue)));
  const auto step = static_cast<double>(((beyond % modulus) + modulus) % modulus);
  if (step > 0) tighten({side, bound(side) - side.outward() * step}, because_of({&side, 1}));
}

void Domain::attach(Propagator& propagator, std::span<const int> watched) {
  watchers_.resize(structure_.problem.variables());
  for (const int j : watched) watchers_[j].push_back(static_cast<int>(propagators_.size()));
  propagators_.push_back({&propagator, {watched.begin(), watched.end()}});
  watched_ += std::ssize(watched);
}

void Domain::notify_watchers(int j) {
  for (const int watcher : watchers_[j]) propagators_[watcher].changed.push_back(j);
}

// Returns whether any had news.
bool Domain::call_next_propagator() {
  const auto next =
      std::ranges::find_if(propagators_, [](const Attached& other) { return !other.changed.empty(); });
  if (next == propagators_.end()) return false;
  handed_over_.clear();
  handed_over_.swap(next->changed);
  work_ += work_of_a_propagator.of(std::ssize(handed_over_));
  next->propagator->propagate(handed_over_, *this);
  return true;
}

Reason Domain::because_of(std::span<const Side> sides) {
  const Reason reason{Reason::sides, static_cast<int>(reason_sides_.size())};
  reason_sides_.insert(reason_sides_.end(), sides.begin(), sides.end());
  reason_sides_.emplace_back();
  return reason;
}

std::span<const Side> Domain::sides_of(Reason reason) const {
  const auto begin = reason_sides_.begin() + reason.index;
  return {begin, std::find(begin, reason_sides_.end(), Side())};
}

int Domain::entry_before(Side side, int position) const {
  int entry = latest_[side.index()];
  while (entry >= position) entry = trail_[entry].previous;
  return entry;
}

void Domain::backtrack(int position) {
  // A failure with nothing to undo is a failure of the global bounds, and stays.
  if (this->position() == 0) return;
  if (infeasible_ && failure_.kind == Reason::sides) reason_sides_.resize(failure_.index);
  for (; this->position() > position; trail_.pop_back()) {
    const TrailEntry& entry = trail_.back();
    if (entry.reason.kind == Reason::sides) reason_sides_.resize(entry.reason.index);
    latest_[entry.change.side.index()] = entry.previous;
    move_side(entry.change.side, entry.old_value, false);
  }
  propagated_ = std::min(propagated_, position);
  infeasible_ = false;
  // The cutoff may have dropped since this part of the trail was propagated.
  if (use_rows_ && structure_.propagation.objective >= 0) enqueue_if_tight(structure_.propagation.objective);
}

void Domain::commit() {
  for (const TrailEntry& entry : trail_) {
    global_[entry.change.side.index()] = bound(entry.change.side);
    latest_[entry.change.side.index()] = -1;
  }
  if (!infeasible_) reason_sides_.clear();
  trail_.clear();
  propagated_ = 0;
}

void Domain::add_conflict(std::span<const BoundChange> bounds) {
  if (conflicts_.is_full()) {
    conflicts_.prune();
    for (TrailEntry& entry : trail_) {
      if (entry.reason.kind == Reason::conflict) entry.reason = {};
    }
    if (failure_.kind == Reason::conflict) failure_ = {};
  }
  conflicts_.add(bounds);
}

}  // namespace bw::mip
