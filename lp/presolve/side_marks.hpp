#pragma once

#include <algorithm>

#include "lp/presolve/workspace.hpp"

namespace bw::presolving {

// What each row's sides can do to a column, as of now. A pass over the columns meets the rows in no order,
// and a byte for each stays in the cache where the rows themselves do not.
class SideMarks {
 public:
  explicit SideMarks(const Workspace& w) : w_(w), marks_(w.rows()) {
    for (int i = 0; i < w.rows(); ++i) {
      double largest = 0;
      for (const Entry& entry : w.row(i)) largest = std::max(largest, std::abs(entry.value));
      // One more than the widest range covers the rounding of an integer's bound.
      const double reach = largest * (w.widest() + 1 + epsilon) + 10 * w.tolerance;
      const Interval sides = w.sides(i);
      const Interval activity = w.activity(i);
      marks_[i] = {.has_lower = std::isfinite(sides.lower),
                   .has_upper = std::isfinite(sides.upper),
                   .near_lower = std::isfinite(sides.lower) && activity.upper - sides.lower <= reach,
                   .near_upper = std::isfinite(sides.upper) && sides.upper - activity.lower <= reach};
    }
  }

  // Whether the row of a column's entry objects to a move of the column that way.
  bool locks(const Entry& entry, double way) const {
    return way * entry.value > 0 ? marks_[entry.index].has_upper : marks_[entry.index].has_lower;
  }

  // False if no row can imply column j's bound on that side.
  bool may_imply_bound(int j, double way) const {
    return std::isinf(w_.bounds(j).end(way)) || std::ranges::any_of(w_.column(j), [&](const Entry& entry) {
             return way * entry.value > 0 ? marks_[entry.index].near_upper : marks_[entry.index].near_lower;
           });
  }

 private:
  struct Marks {
    bool has_lower : 1;
    bool has_upper : 1;
    bool near_lower : 1;
    bool near_upper : 1;
  };

  const Workspace& w_;
  std::vector<Marks> marks_;
};

}  // namespace bw::presolving
