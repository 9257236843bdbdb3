// Dual bound strengthening (Achterberg and others): if a column's cost pushes it one way, it need go no
// farther the other way than where all the rows that push back hold whatever the other columns do. The bounds
// serve sets and indicators, which have no linear form without them; for other problems they would only stand
// in the way.
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class DualBounds final : public Reduction {
 public:
  void apply(Workspace& w) override {
    if (w.settings.free_ways.empty()) return;
    for (int j = 0; j < w.columns() && !w.spend(1 + std::ssize(w.column(j))); ++j) {
      for (const double way : {-1.0, 1.0}) {
        if (w.has_column(j) && way * w.cost(j) <= 0 && w.may_move(j, way)) strengthen(w, j, way);
      }
    }
  }

 private:
  // A smaller step, as a share of the old bound, is not worth another round.
  static constexpr double least_gain = 0.05;

  // An optimum may move `way` until a row objects, which none does before `enough`.
  static void strengthen(Workspace& w, int j, double way) {
    const Interval old = w.bounds(j);
    double enough = old.end(way);
    for (const Entry& entry : w.column(j)) {
      const double side = w.sides(entry.index).end(way * entry.value);
      if (std::isinf(side)) continue;
      const double rest = w.rest_of(entry.index, old.times(entry.value)).end(way * entry.value);
      const double room = side - rest - std::copysign(w.side_error(entry.index), way * entry.value);
      enough = way * std::min(way * enough, way * room / entry.value);
    }
    if (w.is_integer(j)) enough = way * std::floor(way * enough);
    const double far = old.end(-way);
    if (!std::isfinite(enough) || (std::isfinite(far) && way * (enough - far) <= least_gain * std::abs(far)))
      return;
    if (w.has_point()) w.point[j] = way * std::max(way * w.point[j], way * enough);
    w.tighten(j, way < 0 ? Interval{old.lower, enough} : Interval{enough, old.upper});
  }
};

}  // namespace

std::unique_ptr<Reduction> dual_bounds() { return std::make_unique<DualBounds>(); }

}  // namespace bw::presolving
