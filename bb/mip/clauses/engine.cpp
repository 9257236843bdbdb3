#include "bb/mip/clauses/engine.hpp"

#include "bb/mip/basics/work.hpp"

namespace bw::mip::clauses {
namespace {

constexpr std::int64_t work_of_a_step = 25;
// Wide ranges can push each other for a very long time. After so many steps, by the variables, a propagation
// goes on only with those that fix one.
constexpr Work most_steps_of_a_pass{2000, 10};

}  // namespace

void Engine::set_cutoff(double cutoff) {
  if (objective_row_ >= 0) rows_.set_limit(objective_row_, cutoff - offset_, trail_);
}

void Engine::tighten(int form, double value) {
  if (value > trail_.most(form)) is_exhausted_ = true;
  if (value > trail_.least(form) && !is_exhausted_) push(form, value, {});
}

void Engine::forget_clauses() {
  clauses_.reduce(trail_, work_);
  rows_.refresh(trail_);
}

void Engine::push(int form, double value, Cause cause) {
  work_ += work_of_a_step;
  trail_.push(form, value, cause);
  rows_.raise(trail_[trail_.size() - 1], trail_.size() - 1);
}

void Engine::decide(Atom atom) {
  trail_.open_level();
  push(atom.form, atom.value, {});
}

bool Engine::fail(Cause cause) {
  failure_ = cause;
  if (trail_.level() == 0) is_exhausted_ = true;
  return false;
}

bool Engine::propagate() {
  if (is_exhausted_) return false;
  const std::int64_t last_step = trail_.size() + most_steps_of_a_pass.of(trail_.variables());
  const auto imply = [this](Atom atom, int clause) { push(atom.form, atom.value, {Cause::clause, clause}); };
  while (propagated_ < trail_.size() || rows_.has_queue()) {
    if (propagated_ < trail_.size()) {
      const int clause = clauses_.propagate(trail_[propagated_].form, trail_, work_, imply);
      ++propagated_;
      if (clause >= 0) return fail({Cause::clause, clause});
      continue;
    }
    inferences_.clear();
    const int row = rows_.propagate_next(trail_, trail_.size() > last_step, inferences_);
    if (row >= 0) return fail({Cause::row, row});
    for (const auto& [form, value, cause] : inferences_) push(form, value, cause);
  }
  if (trail_.level() == 0) {
    trail_.forget_steps();
    propagated_ = 0;
  }
  return true;
}

void Engine::backtrack(int level) {
  if (level >= trail_.level()) return;
  for (const int end = trail_.end_of(level); trail_.size() > end; trail_.pop())
    rows_.lower(trail_[trail_.size() - 1]);
  trail_.close_levels_above(level);
  rows_.rewind(trail_.size());
  propagated_ = std::min(propagated_, trail_.size());
}

void Engine::assert_learnt() {
  if (learnt_.empty()) {
    is_exhausted_ = true;
    return;
  }
  const Cause cause = learnt_.size() > 1 ? Cause{Cause::clause, clauses_.add(learnt_, glue_)} : Cause{};
  push(learnt_[0].form, learnt_[0].value, cause);
}

}  // namespace bw::mip::clauses
