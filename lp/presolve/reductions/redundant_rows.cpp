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
    if (violation > w.tolerance) {
      if (violation > 10 * w.tolerance * magnitude(w, i, activity.lower > sides.upper ? -1 : 1))
        w.declare_infeasible();
      return;
    }
    const double slack = w.row(i).empty() ? w.tolerance : std::min(epsilon, w.tolerance);
    const bool needs_lower = activity.lower < sides.lower - slack;
    const bool needs_upper = activity.upper > sides.upper + slack;
    if (!needs_lower && !needs_upper) {
      w.remove_row(i);
    } else if (!w.is_equation(i) && needs_lower != needs_upper && sides.width() < infinity) {
      w.set_sides(i, {needs_lower ? sides.lower : -infinity, needs_upper ? sides.upper : infinity});
    }
  }

  static double magnitude(const Workspace& w, int i, double way) {
    double largest = 1;
    for (const Entry& entry : w.row(i))
      largest = std::max(largest, 1e-3 * std::abs(w.bounds(entry.index).times(entry.value).end(way)));
    return largest;
  }
};

}  // namespace

std::unique_ptr<Reduction> redundant_rows() { return std::make_unique<RedundantRows>(); }

}  // namespace bw::presolving
