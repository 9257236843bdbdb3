// Linear rows Σ a·y ≤ b over signed forms y, with all a > 0. Each keeps its slack b − Σ a·least(y) up to
// date.
//
// A running slack drifts, so it only suggests inferences. Those at level 0 come from a fresh sum, and so does
// the explanation of any other that a learnt clause rests on.
#pragma once

#include <span>

#include "bb/mip/clauses/trail.hpp"

namespace bw::mip::clauses {

class RowSet {
 public:
  struct Term {
    int form;
    double coefficient;
    double reach;  // coefficient · range, at the start. With more slack than this, the term is not bounded.
  };

  // Rows are added first, and then `index` is called once.
  int add(std::vector<Term>& terms, double limit, const Trail& trail);
  void index(const Trail& trail);
  int length(int row) const { return extents_[row].end - extents_[row].begin; }

  // At level 0.
  void set_limit(int row, double limit, const Trail& trail);
  void refresh(const Trail& trail);

  // For each step that is pushed or popped.
  void raise(const Step& step, int position);
  void lower(const Step& step);
  // After steps were popped.
  void rewind(int trail_size);

  bool has_queue() const { return next_ < queue_.size(); }
  // Takes a row off the queue, and lists the bounds that it implies. Returns the row if it is violated, and
  // otherwise −1. With `only_fixings`, it leaves out steps that do not settle a variable.
  struct Inference {
    int form;
    double value;
    Cause cause;
  };
  int propagate_next(const Trail& trail, bool only_fixings, std::vector<Inference>& inferences);

  // Appends the bounds from which the row implied `conclusion`, or is violated if its step is the trail's
  // end. False if a fresh sum does not bear that out.
  bool explain(int row, Premise conclusion, const Trail& trail, std::vector<Premise>& premises);

  std::int64_t work() const { return work_; }

 private:
  struct State {
    double slack = 0;  // Over the finite bounds.
    double reach = 0;  // Of the first open term.
    int infinite = 0;
    int trigger = -1;  // The step that queued it, or −1.
  };
  struct Extent {
    int begin;
    int open;  // The terms before this one are fixed.
    int end;
    bool is_at_most_one;
    bool is_precedence;  // It has at most two terms that are not binary.
    double limit;
    double rounding = 0;  // The error allowed for in its sum.
  };
  struct Occurrence {
    int row;
    double coefficient;
  };
  struct Skip {
    int row;
    int open;
    int trail_size;
  };

  void sum_up(int row, const Trail& trail);
  void enqueue_if_tight(int row, int trigger);
  void skip_fixed_terms(int row, const Trail& trail);
  double new_limit(int row, const Term& term, double room, const Trail& trail) const;

  std::vector<Term> terms_;  // In each row by falling reach.
  std::vector<State> states_;
  std::vector<Extent> extents_;
  std::vector<int> occurrence_starts_;  // By form.
  std::vector<Occurrence> occurrences_;
  std::vector<Skip> skips_;
  std::vector<int> queue_;
  std::size_t next_ = 0;
  std::vector<std::pair<double, int>> causes_;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip::clauses
