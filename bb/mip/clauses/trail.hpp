// The bounds of a search by clauses, and how they came about. Each variable x has two signed forms, x and −x,
// numbered as its sides are, so that every bound is a lower bound on one of them.
#pragma once

#include <cstdint>
#include <vector>

#include "bb/mip/problem/structure.hpp"

namespace bw::mip::clauses {

constexpr int negated_form(int form) { return form ^ 1; }
constexpr int variable_of(int form) { return form >> 1; }

// form ≥ value, for an integer.
struct Atom {
  int form;
  int value;

  Atom negated() const { return {negated_form(form), 1 - value}; }
};

struct Cause {
  enum Kind : std::uint8_t {
    none,    // A decision, or a fact at level 0.
    row,     // Index: the row.
    clause,  // Index: where the clause begins.
    step,    // Index: one earlier step, which implies it alone.
  };
  Kind kind = none;
  int index = 0;
};

struct Step {
  int form;
  int previous;  // The step that set old_value, or −1.
  double value;
  double old_value;
  int level;
  Cause cause;
};

// The bound of a step, or the weaker one that is all an inference needs of it.
struct Premise {
  int step;
  double value;
};

class Trail {
 public:
  explicit Trail(const Problem& problem)
      : latest_(2 * static_cast<std::size_t>(problem.variables()), -1), integer_(problem.integer) {
    for (int j = 0; j < problem.variables(); ++j) {
      least_.push_back(problem.lower[j]);
      least_.push_back(-problem.upper[j]);
    }
  }

  // Returns its number.
  int add_integer(double lower, double upper) {
    least_.insert(least_.end(), {lower, -upper});
    latest_.insert(latest_.end(), {-1, -1});
    integer_.push_back(1);
    return variables() - 1;
  }

  int variables() const { return static_cast<int>(integer_.size()); }
  bool is_integer(int form) const { return integer_[variable_of(form)] != 0; }
  double least(int form) const { return least_[form]; }
  double most(int form) const { return -least_[negated_form(form)]; }
  double range(int form) const { return most(form) - least(form); }
  bool is_true(Atom atom) const { return least(atom.form) >= atom.value; }
  bool is_false(Atom atom) const { return most(atom.form) < atom.value; }

  int size() const { return static_cast<int>(steps_.size()); }
  const Step& operator[](int step) const { return steps_[step]; }
  int level() const { return static_cast<int>(level_starts_.size()); }
  // The first step that lies above this level.
  int end_of(int level) const { return level < this->level() ? level_starts_[level] : size(); }

  // The last step before `position` that raised this form, or −1.
  int step_before(int form, int position) const {
    int step = latest_[form];
    while (step >= position) step = steps_[step].previous;
    return step;
  }
  // The first step at which a true atom held, or −1 if it holds at level 0.
  int step_of(Atom atom) const {
    int step = latest_[atom.form];
    while (step >= 0 && steps_[step].old_value >= atom.value) step = steps_[step].previous;
    return step;
  }
  // The bound from before all steps on the trail.
  double root_bound(int form) const {
    int step = latest_[form];
    if (step < 0) return least_[form];
    while (steps_[step].previous >= 0) step = steps_[step].previous;
    return steps_[step].old_value;
  }

  void open_level() { level_starts_.push_back(size()); }
  void close_levels_above(int level) { level_starts_.resize(level); }
  void push(int form, double value, Cause cause) {
    steps_.push_back({form, latest_[form], value, least_[form], level(), cause});
    latest_[form] = size() - 1;
    least_[form] = value;
  }
  void pop() {
    least_[steps_.back().form] = steps_.back().old_value;
    latest_[steps_.back().form] = steps_.back().previous;
    steps_.pop_back();
  }
  // At level 0: the bounds stay, and need no explanation any more.
  void forget_steps() {
    for (const Step& step : steps_) latest_[step.form] = -1;
    steps_.clear();
  }

 private:
  std::vector<double> least_;
  std::vector<int> latest_;
  std::vector<std::uint8_t> integer_;
  std::vector<Step> steps_;
  std::vector<int> level_starts_;
};

}  // namespace bw::mip::clauses
