// A row and the other columns' bounds limit each of its columns. Continuous columns wait until late:
// their new bounds serve coefficient tightening and cuts, but stand in the way of dual reductions.
#include <algorithm>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class BoundTightening final : public RowReduction {
 public:
  explicit BoundTightening(bool integers) : integers_(integers) {}

 private:
  static constexpr double largest_bound = 1e8;

  void visit(Workspace& w, int i) override {
    const Interval activity = w.activity(i);
    const double room = std::min(w.sides(i).upper - activity.lower, activity.upper - w.sides(i).lower);
    for (const Entry& entry : w.row(i)) {
      if (std::abs(entry.value) * w.widest() < room) continue;
      const int j = entry.index;
      const Interval old = w.bounds(j);
      if (w.is_integer(j) != integers_ || std::abs(entry.value) * old.width() < room) continue;
      Interval implied = w.implied_by(i, j, entry.value);
      // Small steps on a wide range would go on for ever.
      double step = old.width() < infinity ? 0.05 * old.width() : 0;
      if (integers_) {
        const double slack = epsilon + (10 * w.tolerance + w.activity_error(i)) / std::abs(entry.value);
        implied = {std::ceil(implied.lower - slack), std::floor(implied.upper + slack)};
        if (old.width() < 1000) step = 0;
      } else {
        // Near misses and slivers are left to the tolerances of the solver.
        if (std::abs(entry.value) < 1e-6 ||
            std::min(implied.upper - old.lower, old.upper - implied.lower) < 1e-3)
          continue;
        step = std::max(step, 1e-3);
      }
      const auto improves = [&](double way) {
        const double least = old.width() < infinity || std::isinf(old.end(way))
                                 ? step
                                 : std::max(step, 0.05 * std::abs(old.end(way)));
        return way * (old.end(way) - implied.end(way)) > least && std::abs(implied.end(way)) < largest_bound;
      };
      if (!improves(-1) && !improves(1)) continue;
      // The activity's terms may cancel, so all of its error counts.
      if (!integers_ && w.activity_error(i) * w.largest_entry(j) > 0.1 * w.tolerance * std::abs(entry.value))
        continue;
      w.tighten(j, {improves(-1) ? implied.lower : old.lower, improves(1) ? implied.upper : old.upper});
    }
  }

  bool integers_;
};

}  // namespace

std::unique_ptr<Reduction> integer_bounds() { return std::make_unique<BoundTightening>(true); }
std::unique_ptr<Reduction> continuous_bounds() { return std::make_unique<BoundTightening>(false); }

}  // namespace bw::presolving
