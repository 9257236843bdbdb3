#include "bb/mip/clauses/search.hpp"

#include <algorithm>
#include <bit>

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip::clauses {
namespace {

constexpr std::int64_t conflicts_per_restart = 64;  // Times the Luby sequence.
constexpr std::int64_t restarts_per_return = 8;     // To the target.
// Half of the learnt clauses go when there are this many, and each time the number grows a little.
constexpr int first_most_clauses = 4000;
constexpr int growth_of_most_clauses = 300;
// A general integer is mostly a time or a level that follows from the binaries, which should go first.
constexpr double weight_of_a_general_integer = 1e-3;
constexpr std::int64_t work_between_clock_readings = 1'000'000;
constexpr std::int64_t work_of_a_heap_step = 30;

// 1, 1, 2, 1, 1, 2, 4, ... from index 1 (Luby, Sinclair and Zuckerman).
std::int64_t luby(std::uint64_t index) {
  while (!std::has_single_bit(index + 1)) index -= std::bit_floor(index) - 1;
  return static_cast<std::int64_t>((index + 1) / 2);
}

double within_bounds(double value, int j, const Trail& trail) {
  const int form = Side::lower(j).index();
  return std::max(trail.least(form),
                  std::min(trail.is_integer(form) ? std::round(value) : value, trail.most(form)));
}

}  // namespace

Search::Search(const Structure& structure, Sums sums)
    : engine_(structure, sums),
      variables_(structure.problem.variables()),
      order_(engine_.trail().variables()),
      splits_(engine_.definitions().size(), {-1, 0}),
      is_binary_(engine_.trail().variables()),
      target_(engine_.trail().variables()),
      phase_(target_),
      best_phase_(target_),
      most_clauses_(first_most_clauses) {
  for (const int j : structure.integers)
    is_binary_[j] = structure.problem.upper[j] - structure.problem.lower[j] == 1 ? 1 : 0;
  set_order(structure.integers);
}

void Search::set_cutoff(double cutoff) {
  go_back_to(0);
  engine_.set_cutoff(cutoff);
  has_cutoff_ = true;
}

void Search::tighten(const BoundChange& change) {
  go_back_to(0);
  engine_.tighten(change.side.index(), change.is_upper() ? -change.value : change.value);
}

void Search::set_order(std::vector<int> order) {
  go_back_to(0);
  std::ranges::stable_partition(order, [this](int j) { return is_binary_[j] != 0; });
  order_.reset(order);
  restarts_ = 0;
  next_restart_ = conflicts_ + conflicts_per_restart;
}

void Search::aim_at(std::span<const double> target) {
  go_back_to(0);
  target_.assign(target.begin(), target.begin() + variables_);
  for (const std::vector<LinearTerm>& sum : engine_.definitions()) {
    target_.push_back(0);
    for (const auto [j, coefficient] : sum) target_.back() += coefficient * target[j];
  }
  phase_ = best_phase_ = target_;
  longest_trail_ = 0;
}

void Search::go_back_to(int level) {
  const Trail& trail = engine_.trail();
  for (int step = trail.end_of(level); step < trail.size(); ++step) {
    const int form = trail[step].form;
    if (!trail.is_integer(form)) continue;
    const int j = variable_of(form);
    if (is_binary_[j] != 0 || j >= variables_) phase_[j] = within_bounds(phase_[j], j, trail);
    order_.insert(j);
  }
  engine_.backtrack(level);
}

void Search::jump_back(int level) {
  ++conflicts_;
  go_back_to(level);
  engine_.assert_learnt();
}

void Search::reject_leaf() { jump_back(engine_.reject_decisions()); }

void Search::remember_longest_trail() {
  const Trail& trail = engine_.trail();
  const int length = trail.end_of(trail.level() - 1);
  if (has_cutoff_ || length <= longest_trail_) return;
  longest_trail_ = length;
  work_ += length;
  for (int step = 0; step < length; ++step) {
    const int j = variable_of(trail[step].form);
    if (is_binary_[j] != 0 || j >= variables_) best_phase_[j] = within_bounds(best_phase_[j], j, trail);
  }
}

void Search::restart() {
  go_back_to(0);
  ++restarts_;
  next_restart_ = conflicts_ + conflicts_per_restart * luby(restarts_);
  if (restarts_ % restarts_per_return == 0) {
    phase_ = target_;
    if (restarts_ % (2 * restarts_per_return) == 0) best_phase_ = target_;
    longest_trail_ = 0;
  }
  if (engine_.learnt_clauses() < most_clauses_) return;
  engine_.forget_clauses();
  most_clauses_ += growth_of_most_clauses;
}

// The binaries settle a sum, so it is only split where it has met a conflict.
std::optional<Atom> Search::split_of_sum(int j) const {
  const Atom split = splits_[j - variables_];
  if (split.form < 0 || engine_.trail().is_true(split) || engine_.trail().is_false(split))
    return std::nullopt;
  const double wanted = -Side::at(split.form).outward() * wanted_value(j);
  return wanted >= split.value ? split : split.negated();
}

void Search::reward(Atom atom) {
  const int j = variable_of(atom.form);
  if (j >= variables_) splits_[j - variables_] = atom;
  order_.bump(j, is_binary_[j] != 0 || j >= variables_ ? 1 : weight_of_a_general_integer);
}

// A value inside a range takes two decisions.
std::optional<Atom> Search::next_decision() {
  const Trail& trail = engine_.trail();
  for (; !order_.is_empty(); order_.pop()) {
    work_ += work_of_a_heap_step;
    const int j = order_.top();
    const int form = Side::lower(j).index();
    if (trail.range(form) == 0) continue;
    if (j >= variables_) {
      if (const std::optional<Atom> split = split_of_sum(j)) return split;
      continue;
    }
    const double value = within_bounds(wanted_value(j), j, trail);
    if (std::abs(value) > huge_bound) continue;  // No atom can say it. The leaf's check decides.
    const auto whole = static_cast<int>(value);
    return value > trail.least(form) ? Atom{form, whole} : Atom{negated_form(form), -whole};
  }
  return std::nullopt;
}

Search::Outcome Search::run(std::int64_t last_work, std::int64_t last_conflict, const Limits& limits) {
  std::int64_t next_reading = work();
  while (true) {
    const bool holds = engine_.propagate();
    if (engine_.is_exhausted()) return Outcome::exhausted;
    if (!holds) {
      remember_longest_trail();
      const int level = engine_.learn();
      for (const Atom atom : engine_.involved()) reward(atom);
      order_.decay();
      jump_back(level);
      continue;
    }
    if (work() >= last_work || conflicts_ >= last_conflict) return Outcome::paused;
    if (work() >= next_reading) {
      if (limits.reached()) return Outcome::paused;
      next_reading = work() + work_between_clock_readings;
    }
    if (conflicts_ >= next_restart_) {
      restart();
    } else if (const std::optional<Atom> decision = next_decision()) {
      engine_.decide(*decision);
    } else {
      return Outcome::leaf;
    }
  }
}

std::vector<double> Search::point() const {
  std::vector<double> x(variables_);
  for (int j = 0; j < variables_; ++j) x[j] = within_bounds(wanted_value(j), j, engine_.trail());
  return x;
}

}  // namespace bw::mip::clauses
