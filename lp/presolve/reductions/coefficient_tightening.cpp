// If aᵀx ≤ b can be exceeded by at most e, one step of an integer with |a_j| > e away from its worst
// bound already makes the row hold. So a_j may shrink to ±e, with b moved to keep that bound's case.
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class CoefficientTightening final : public RowReduction {
  void visit(Workspace& w, int i) override {
    const Interval sides = w.sides(i);
    if (std::isinf(sides.lower) == std::isinf(sides.upper)) return;
    const double way = std::isinf(sides.lower) ? 1 : -1;
    const double excess = way * (w.activity(i).end(way) - sides.end(way));
    if (excess == infinity || excess < 1e3 * w.tolerance) return;

    CompensatedSum side(sides.end(way));
    bool changed = false;
    for (const Entry& entry : w.row(i)) {
      if (!w.is_integer(entry.index) || std::abs(entry.value) <= excess * (1 + 1e-6)) continue;
      const double value = std::copysign(excess, entry.value);
      const double bound = w.bounds(entry.index).end(way * entry.value);
      side += value * bound;
      side -= entry.value * bound;
      w.set_entry(i, entry.index, value);
      changed = true;
    }
    if (changed)
      w.set_sides(i, way > 0 ? Interval{-infinity, side.value()} : Interval{side.value(), infinity});
  }
};

}  // namespace

std::unique_ptr<Reduction> coefficient_tightening() { return std::make_unique<CoefficientTightening>(); }

}  // namespace bw::presolving
