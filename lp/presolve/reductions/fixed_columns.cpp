// A column whose bounds meet moves into the sides and the objective.
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class FixedColumns final : public ColumnReduction {
  void visit(Workspace& w, int j) override {
    const Interval bounds = w.bounds(j);
    if (bounds.width() > rounding * std::max(1.0, std::abs(bounds.lower))) return;
    if (bounds.width() * std::max(w.largest_entry(j), std::abs(w.cost(j))) <= epsilon) w.fix(j, bounds.lower);
  }
};

}  // namespace

std::unique_ptr<Reduction> fixed_columns() { return std::make_unique<FixedColumns>(); }

}  // namespace bw::presolving
