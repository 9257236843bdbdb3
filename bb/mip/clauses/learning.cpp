// The Engine's steps that turn a conflict into a clause.
#include <algorithm>

#include "bb/mip/basics/work.hpp"
#include "bb/mip/clauses/engine.hpp"

namespace bw::mip::clauses {
namespace {

// The search for atoms that the rest of a clause implies (Sörensson and Biere) goes this deep, and through
// rows of at most this length.
constexpr int deepest_minimisation = 12;
constexpr int longest_row_in_minimisation = 40;

constexpr Work work_of_a_resolution{40, 10};

}  // namespace

// Appends to premises_. False if they may fall short.
bool Engine::explain(Cause cause, Premise conclusion) {
  if (cause.kind == Cause::row) return rows_.explain(cause.index, conclusion, trail_, premises_);
  if (cause.kind == Cause::step) {
    premises_.push_back({cause.index, trail_[cause.index].value});
    return true;
  }
  const int implied = conclusion.step < trail_.size() ? trail_[conclusion.step].form : -1;
  work_ += work_of_a_resolution.of(std::ssize(clauses_.atoms(cause.index)));
  for (const Atom atom : clauses_.atoms(cause.index)) {
    const int step = atom.form == implied ? -1 : trail_.step_of(atom.negated());
    if (step >= 0) premises_.push_back({step, static_cast<double>(atom.negated().value)});
  }
  return true;
}

void Engine::set_mark(int step, Mark mark) {
  if (marks_[step] == Mark::unseen) marked_.push_back(step);
  marks_[step] = mark;
}

void Engine::open_premises() {
  work_ += work_of_a_resolution.of(std::ssize(premises_));
  for (const auto& [step, value] : premises_) {
    if (marks_[step] != Mark::unseen) {
      needed_[step] = std::max(needed_[step], value);
      continue;
    }
    set_mark(step, Mark::open);
    needed_[step] = value;
    open_.push_back(step);
    std::ranges::push_heap(open_);
  }
  premises_.clear();
}

int Engine::learn() {
  marks_.resize(std::max<std::size_t>(marks_.size(), trail_.size()), Mark::unseen);
  needed_.resize(marks_.size());
  kept_.clear();
  involved_.clear();
  const auto resolve = [this](Cause cause, Premise conclusion) {
    if (cause.kind == Cause::clause) clauses_.note_use(cause.index);
    if (!explain(cause, conclusion)) is_sound_ = false;
    open_premises();
  };
  resolve(failure_, {trail_.size(), 0});
  while (!open_.empty()) {
    std::ranges::pop_heap(open_);
    const int step = open_.back();
    open_.pop_back();
    const Step& entry = trail_[step];
    const bool is_integer = trail_.is_integer(entry.form);
    if (is_integer) involved_.push_back({entry.form, static_cast<int>(needed_[step])});
    const bool shares_last_level =
        kept_.empty() && !open_.empty() && trail_[open_.front()].level == entry.level;
    if (!is_integer || shares_last_level) {
      resolve(entry.cause, {step, needed_[step]});
    } else {
      set_mark(step, Mark::kept);
      kept_.push_back(step);
    }
  }

  const int first = kept_.empty() ? -1 : kept_.front();
  std::erase_if(kept_, [&](int step) {
    return step != first && follows_from_kept({step, needed_[step]}, 0);
  });
  for (const int step : marked_) marks_[step] = Mark::unseen;
  marked_.clear();
  return finish_clause();
}

bool Engine::follows_from_kept(Premise conclusion, int depth) {
  const Cause cause = trail_[conclusion.step].cause;
  if (cause.kind == Cause::none || depth > deepest_minimisation ||
      (cause.kind == Cause::row && rows_.length(cause.index) > longest_row_in_minimisation))
    return false;
  const std::size_t begin = premises_.size();
  bool follows = explain(cause, conclusion);
  for (std::size_t k = begin; follows && k < premises_.size(); ++k) {
    const auto [step, value] = premises_[k];
    if (marks_[step] == Mark::kept) {
      follows = needed_[step] >= value;
    } else if (marks_[step] == Mark::implied || marks_[step] == Mark::needed) {
      follows = marks_[step] == Mark::implied;
    } else {
      follows = follows_from_kept({step, trail_[step].value}, depth + 1);
      set_mark(step, follows ? Mark::implied : Mark::needed);
    }
  }
  premises_.resize(begin);
  return follows;
}

int Engine::reject_decisions() {
  is_sound_ = false;
  needed_.resize(std::max<std::size_t>(needed_.size(), trail_.size()));
  kept_.clear();
  involved_.clear();
  for (int level = trail_.level() - 1; level >= 0; --level) {
    const int step = trail_.end_of(level);
    needed_[step] = trail_[step].value;
    kept_.push_back(step);
  }
  return finish_clause();
}

// Negates the kept bounds. Of several on one form, the latest stands for all.
int Engine::finish_clause() {
  work_ += work_of_a_resolution.of(std::ssize(kept_));
  learnt_.clear();
  glue_ = 0;
  int last_level = -1;
  int target = 0;
  for (const int step : kept_) {
    const Step& entry = trail_[step];
    if (is_in_clause_[entry.form] != 0) continue;
    is_in_clause_[entry.form] = 1;
    if (learnt_.size() == 1) target = entry.level;
    learnt_.push_back(Atom{entry.form, static_cast<int>(needed_[step])}.negated());
    if (entry.level != last_level) ++glue_;
    last_level = entry.level;
  }
  for (const int step : kept_) is_in_clause_[trail_[step].form] = 0;
  return target;
}

}  // namespace bw::mip::clauses
