// A side that the columns' bounds already imply goes, and so does a row without sides. A side that
// they rule out proves infeasibility.
#include <algorithm>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class RedundantRows final : public RowReduction {
  void visit(Workspace& w, int i) override {
    const Interval sides = w.sides(i);
    const Interval activity = w.activity(i);
    const double violation = std::max(activity.lower - sides.upper, sides.lower - activity.upper);
    const double tolerance = w.tolerance + w.side_error(i);
    if (violation > tolerance) {
      if (violation > tolerance + w.activity_error(i) +
                          rounding * largest_term(w, i, activity.lower > sides.upper ? -1 : 1))
        w.declare_infeasible();
      return;
    }
    const double slack = w.row(i).empty() ? tolerance : std::min(epsilon, w.tolerance);
    const bool needs_lower = activity.lower < sides.lower - slack;
    const bool needs_upper = activity.upper > sides.upper + slack;
    if (!needs_lower && !needs_upper) {
      w.remove_row(i);
    } else if (!w.is_equation(i) && needs_lower != needs_upper && sides.width() < infinity) {
      w.set_sides(i, {needs_lower ? sides.lower : -infinity, needs_upper ? sides.upper : infinity});
    }
  }

  static double largest_term(const Workspace& w, int i, double way) {
    double largest = 0;
    for (const Entry& entry : w.row(i))
      largest = std::max(largest, std::abs(w.bounds(entry.index).times(entry.value).end(way)));
    return largest;
  }
};

}  // namespace

std::unique_ptr<Reduction> redundant_rows() { return std::make_unique<RedundantRows>(); }

}  // namespace bw::presolving
