#include "bb/mip/clauses/row_set.hpp"

#include <numeric>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip::clauses {
namespace {

// A continuous bound must cut this share off the range, or chains of tiny steps would never end. A row that
// orders two events passes on smaller steps, since a schedule fails by the sum of them.
constexpr double least_continuous_share = 0.1;
constexpr double least_share_in_a_precedence = 1e-4;
constexpr double least_step_of_a_bound = 1e-4;

constexpr Work work_of_a_new_row{50, 60};
constexpr Work work_of_a_sum{5, 3};
constexpr Work work_of_slack_updates{5, 3};
constexpr Work work_of_a_scan{20, 4};
constexpr Work work_of_an_explanation{30, 6};

bool is_binary_term(const RowSet::Term& term, const Trail& trail) {
  return trail.is_integer(term.form) && trail.range(term.form) == 1;
}

}  // namespace

int RowSet::add(std::vector<Term>& terms, double limit, const Trail& trail) {
  work_ += work_of_a_new_row.of(std::ssize(terms));
  std::ranges::stable_sort(terms, std::greater(), &Term::reach);
  double slack = limit;
  std::size_t binaries = 0;
  for (const Term& term : terms) {
    slack -= term.coefficient * trail.least(term.form);
    if (is_binary_term(term, trail)) ++binaries;
  }
  const auto is_unit = [](const Term& term) { return term.coefficient == 1; };
  const bool is_at_most_one = binaries == terms.size() && slack == 1 && std::ranges::all_of(terms, is_unit);
  const auto begin = static_cast<int>(terms_.size());
  terms_.insert(terms_.end(), terms.begin(), terms.end());
  extents_.push_back(
      {begin, begin, static_cast<int>(terms_.size()), is_at_most_one, terms.size() - binaries <= 2, limit});
  states_.emplace_back();
  return static_cast<int>(states_.size()) - 1;
}

void RowSet::index(const Trail& trail) {
  occurrence_starts_.assign(2 * static_cast<std::size_t>(trail.variables()) + 1, 0);
  for (const Term& term : terms_) ++occurrence_starts_[term.form + 1];
  std::partial_sum(occurrence_starts_.begin(), occurrence_starts_.end(), occurrence_starts_.begin());
  std::vector<int> next = occurrence_starts_;
  occurrences_.resize(terms_.size());
  for (int row = 0; row < std::ssize(extents_); ++row) {
    for (int k = extents_[row].begin; k < extents_[row].end; ++k) {
      occurrences_[next[terms_[k].form]] = {row, terms_[k].coefficient};
      ++next[terms_[k].form];
    }
  }
  refresh(trail);
}

void RowSet::sum_up(int row, const Trail& trail) {
  Extent& extent = extents_[row];
  State& state = states_[row];
  work_ += work_of_a_sum.of(length(row));
  double activity = 0;
  double size = std::isinf(extent.limit) ? 0 : std::abs(extent.limit);
  state.infinite = 0;
  for (int k = extent.begin; k < extent.end; ++k) {
    const double least = terms_[k].coefficient * trail.least(terms_[k].form);
    const double most = terms_[k].coefficient * trail.most(terms_[k].form);
    if (std::isinf(least)) {
      ++state.infinite;
    } else {
      activity += least;
      size += std::abs(least);
    }
    if (std::isfinite(most)) size += std::min(std::abs(most), huge_bound);
  }
  state.slack = extent.limit - activity;
  state.reach = extent.open < extent.end ? terms_[extent.open].reach : 0;
  extent.rounding = rounding_margin * size;
}

void RowSet::refresh(const Trail& trail) {
  for (int row = 0; row < std::ssize(extents_); ++row) {
    sum_up(row, trail);
    enqueue_if_tight(row, 0);
  }
}

void RowSet::set_limit(int row, double limit, const Trail& trail) {
  if (limit >= extents_[row].limit) return;
  extents_[row].limit = limit;
  sum_up(row, trail);
  enqueue_if_tight(row, 0);
}

void RowSet::enqueue_if_tight(int row, int trigger) {
  State& state = states_[row];
  if (state.trigger >= 0 || state.infinite > 1 || !(state.slack < state.reach)) return;
  state.trigger = trigger;
  queue_.push_back(row);
}

void RowSet::raise(const Step& step, int position) {
  const bool was_infinite = std::isinf(step.old_value);
  const double rise = was_infinite ? step.value : step.value - step.old_value;
  const int end = occurrence_starts_[step.form + 1];
  work_ += work_of_slack_updates.of(end - occurrence_starts_[step.form]);
  for (int k = occurrence_starts_[step.form]; k < end; ++k) {
    const auto [row, coefficient] = occurrences_[k];
    states_[row].slack -= coefficient * rise;
    states_[row].infinite -= was_infinite ? 1 : 0;
    enqueue_if_tight(row, position);
  }
}

void RowSet::lower(const Step& step) {
  const bool was_infinite = std::isinf(step.old_value);
  const double rise = was_infinite ? step.value : step.value - step.old_value;
  const int end = occurrence_starts_[step.form + 1];
  work_ += work_of_slack_updates.of(end - occurrence_starts_[step.form]);
  for (int k = occurrence_starts_[step.form]; k < end; ++k) {
    const auto [row, coefficient] = occurrences_[k];
    states_[row].slack += coefficient * rise;
    states_[row].infinite += was_infinite ? 1 : 0;
  }
}

void RowSet::rewind(int trail_size) {
  for (; !skips_.empty() && skips_.back().trail_size > trail_size; skips_.pop_back()) {
    const Skip& skip = skips_.back();
    extents_[skip.row].open = skip.open;
    states_[skip.row].reach = terms_[skip.open].reach;
  }
  for (; next_ < queue_.size(); ++next_) states_[queue_[next_]].trigger = -1;
  queue_.clear();
  next_ = 0;
}

void RowSet::skip_fixed_terms(int row, const Trail& trail) {
  Extent& extent = extents_[row];
  const int open = extent.open;
  while (extent.open < extent.end && trail.range(terms_[extent.open].form) == 0) ++extent.open;
  if (extent.open == open) return;
  work_ += work_of_a_sum.of(extent.open - open);
  if (trail.level() > 0) skips_.push_back({row, open, trail.size()});
  states_[row].reach = extent.open < extent.end ? terms_[extent.open].reach : 0;
}

// The upper bound on a form from coefficient · form ≤ room, or infinity if it is not worth having.
double RowSet::new_limit(int row, const Term& term, double room, const Trail& trail) const {
  const Extent& extent = extents_[row];
  const double most = trail.most(term.form);
  if (trail.is_integer(term.form)) {
    const double limit = std::floor((room + extent.rounding + proof_margin) / term.coefficient + negligible);
    return limit < most && std::abs(limit) < huge_bound ? limit : infinity;
  }
  const double limit = (room + extent.rounding) / term.coefficient;
  if (std::abs(limit) >= huge_bound) return infinity;
  if (most == infinity) return limit;
  const double range = std::isinf(trail.least(term.form)) ? std::abs(most) : trail.range(term.form);
  const double share = extent.is_precedence ? least_share_in_a_precedence : least_continuous_share;
  return most - limit > std::max(share * range, least_step_of_a_bound) ? limit : infinity;
}

int RowSet::propagate_next(const Trail& trail, bool only_fixings, std::vector<Inference>& inferences) {
  const int row = queue_[next_];
  ++next_;
  if (next_ == queue_.size()) {
    queue_.clear();
    next_ = 0;
  }
  State& state = states_[row];
  const Extent& extent = extents_[row];
  const int trigger = std::exchange(state.trigger, -1);
  if (trail.level() == 0) sum_up(row, trail);
  if (state.infinite == 0 && state.slack < -(proof_margin + extent.rounding)) return row;
  skip_fixed_terms(row, trail);

  const Cause cause =
      extent.is_at_most_one && trail.level() > 0 ? Cause{Cause::step, trigger} : Cause{Cause::row, row};
  const double slack = state.infinite == 0 ? std::max(state.slack, 0.0) : state.slack;
  int k = extent.open;
  for (; k < extent.end && terms_[k].reach > (state.infinite == 0 ? slack : huge_bound); ++k) {
    const Term& term = terms_[k];
    const double least = trail.least(term.form);
    const bool is_bounded =
        state.infinite == 0 ? term.coefficient * trail.range(term.form) > slack : std::isinf(least);
    if (!is_bounded) continue;
    const double limit =
        new_limit(row, term, state.infinite == 0 ? slack + term.coefficient * least : slack, trail);
    if (limit < infinity && (!only_fixings || limit <= least))
      inferences.push_back({negated_form(term.form), -std::max(limit, least), cause});
  }
  work_ += work_of_a_scan.of(k - extent.open);
  return -1;
}

bool RowSet::explain(int row, Premise conclusion, const Trail& trail, std::vector<Premise>& premises) {
  const Extent& extent = extents_[row];
  const int position = conclusion.step;
  const int bounded = position < trail.size() ? negated_form(trail[position].form) : -1;
  const bool is_strict = bounded < 0 || trail.is_integer(bounded);
  work_ += work_of_an_explanation.of(length(row));
  double activity = 0;
  double size = std::abs(extent.limit);
  causes_.clear();
  for (int k = extent.end - 1; k >= extent.begin; --k) {
    const auto [form, coefficient, reach] = terms_[k];
    double value = 0;
    if (form == bounded) {
      value = (is_strict ? 1 : 0) - conclusion.value;  // The least value that the conclusion rules out.
    } else if (const int step = trail.step_before(form, position); step >= 0) {
      value = trail[step].value;
      causes_.emplace_back(coefficient, step);
    } else {
      value = trail.root_bound(form);
    }
    activity += coefficient * value;
    size += std::abs(coefficient * value);
  }
  // Half of the margins pay for the drift of the slack. What the row is violated by beyond them lets
  // premises be weakened or left out, the light ones first.
  const double margin = is_strict ? (proof_margin + rounding_margin * size) / 2 : 0;
  const double excess = activity - extent.limit - margin;
  double surplus = std::max(0.0, excess - margin - extent.rounding);
  work_ += work_of_an_explanation.of(std::ssize(causes_));
  for (auto& [coefficient, step] : causes_) {
    for (; step >= 0; step = trail[step].previous) {
      const double amount = coefficient * (trail[step].value - trail[step].old_value);
      if (amount > surplus) break;
      surplus -= amount;
    }
  }
  for (const auto& [coefficient, step] : causes_) {
    if (step < 0) continue;
    const double give =
        trail.is_integer(trail[step].form) ? std::floor(surplus / coefficient) : surplus / coefficient;
    const double value = trail[step].value - give;
    const bool is_weakened = value > trail[step].old_value && std::abs(value) < huge_bound;
    if (is_weakened) surplus = std::max(0.0, surplus - coefficient * give);
    premises.push_back({step, is_weakened ? value : trail[step].value});
  }
  return excess >= 0;
}

}  // namespace bw::mip::clauses
