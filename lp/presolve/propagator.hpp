#pragma once

#include <utility>

#include "lp/presolve/workspace.hpp"

namespace bw::presolving {

// Bound propagation that can be taken back, on a workspace that does not change meanwhile.
class Propagator {
 public:
  struct Change {
    int column;
    Interval before;
  };

  explicit Propagator(const Workspace& workspace);

  // Narrows a column's bounds and draws the consequences. False if they are infeasible.
  bool assume(int j, Interval bounds);
  void undo();    // Everything since the last commit.
  void commit();  // Makes it permanent.

  Interval bounds(int j) const { return bounds_[j]; }
  Interval activity(int i) const;  // Of a row in which a column has been narrowed.
  std::span<const Change> changes() const { return changes_; }  // A column may occur more than once.
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  struct Row {
    double least = 0;  // The finite terms of the activity's bounds, and how many are not.
    double most = 0;
    int infinite_least = 0;
    int infinite_most = 0;
    double widest = 0;  // With this much room the row implies nothing.
    double noise = 0;   // What rounding may have done to the sums.
    bool summed = false;
    bool queued = false;
    bool saved = false;

    void count(Interval term, int times);
  };

  Row& summed_row(int i);
  void prefetch_rows(int j) const;
  void narrow(int j, Interval bounds);
  bool propagate(int i);

  const Workspace& w_;
  std::vector<Interval> bounds_;
  std::vector<Row> rows_;
  std::vector<Change> changes_;
  std::vector<std::pair<int, Row>> saved_rows_;
  std::vector<int> queue_;
  std::int64_t work_ = 0;
};

}  // namespace bw::presolving
