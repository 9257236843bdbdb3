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
    const double roughly = way * (w.activity(i).end(way) - sides.end(way));
    const auto shrinks = [&](const Entry& entry) {
      return w.is_integer(entry.index) && std::abs(entry.value) > roughly * (1 + 1e-6);
    };
    if (roughly < 1e3 * (w.tolerance + w.side_error(i)) || std::ranges::none_of(w.row(i), shrinks)) return;

    // The large terms cancel, so both sums need twice the digits.
    const auto worst = [&](const Entry& entry) { return w.bounds(entry.index).end(way * entry.value); };
    DoubleDouble beyond = -sides.end(way);
    for (const Entry& entry : w.row(i)) beyond += DoubleDouble::product(entry.value, worst(entry));
    const double excess = way * beyond.value();
    if (!(std::abs(excess - roughly) < 1e-7 * roughly)) return;
    DoubleDouble side = sides.end(way);
    for (const Entry& entry : w.row(i)) {
      if (!shrinks(entry)) continue;
      const double value = std::copysign(excess, entry.value);
      const double bound = worst(entry);
      side += DoubleDouble::product(value, bound) - DoubleDouble::product(entry.value, bound);
      if (!is_exact(entry.value)) w.add_side_error(i, storage_error * std::abs(entry.value * bound));
      w.set_entry(i, entry.index, value);
    }
    w.add_side_error(i, std::abs(side.remainder()));
    w.set_sides(i, way > 0 ? Interval{-infinity, side.value()} : Interval{side.value(), infinity});
  }
};

}  // namespace

std::unique_ptr<Reduction> coefficient_tightening() { return std::make_unique<CoefficientTightening>(); }

}  // namespace bw::presolving
