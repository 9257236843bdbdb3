// A column goes to a bound if neither its cost nor any row objects. If that bound is infinite and the
// cost zero, the column can meet all its rows whatever the others do, so they go with it.
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class DualFixing final : public ColumnReduction {
  void visit(Workspace& w, int j) override {
    if (!w.may_move(j)) return;
    bool may_fall = w.cost(j) >= 0;
    bool may_rise = w.cost(j) <= 0;
    for (const Entry& entry : w.column(j)) {
      const Interval sides = w.sides(entry.index);
      may_fall = may_fall && std::isinf(sides.end(-entry.value));
      may_rise = may_rise && std::isinf(sides.end(entry.value));
      if (!may_fall && !may_rise) return;
    }
    const Interval bounds = w.bounds(j);
    const double way = may_fall && (!may_rise || std::abs(bounds.lower) <= std::abs(bounds.upper)) ? -1 : 1;
    if (std::isinf(bounds.end(way))) {
      if (w.cost(j) == 0) release_rows(w, j, way);
    } else if (std::abs(bounds.end(way)) < 1e9 ||
               w.column(j).empty()) {  // A huge value would swamp the sides.
      if (w.has_point()) w.point[j] = bounds.end(way);
      w.fix(j, bounds.end(way));
    }
  }

  static void release_rows(Workspace& w, int j, double way) {
    while (!w.column(j).empty()) {
      const auto [i, mirror, value] = w.column(j).back();
      const double side = w.sides(i).end(-way * value);
      if (std::isfinite(side))
        w.record_with_row({.tag = Tag::pushed_column,
                           .column = j,
                           .row = i,
                           .numbers = {value, side, way, w.is_integer(j) ? 1.0 : 0.0}});
      w.remove_row(i);
    }
    const double start = w.bounds(j).end(-way);
    w.fix(j, std::isfinite(start) ? start : 0);
  }
};

}  // namespace

std::unique_ptr<Reduction> dual_fixing() { return std::make_unique<DualFixing>(); }

}  // namespace bw::presolving
