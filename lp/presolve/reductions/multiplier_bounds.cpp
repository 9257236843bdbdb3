// A row's sides give its multiplier a sign, and a continuous column with one entry and a missing bound
// limits it further. Those limits may decide the sign of a reduced cost, which fixes its column, or
// keep the multiplier from zero, which makes the row an equation.
#include <algorithm>
#include <utility>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class MultiplierBounds final : public Reduction {
 public:
  void apply(Workspace& w) override {
    if (!w.settings.dual_reductions || !find_limits(w)) return;
    for (int j = 0; j < w.columns() && !w.spend(1 + std::ssize(w.column(j))); ++j) {
      if (!w.column(j).empty() && w.may_move(j)) fix_if_dominated(w, j);
    }
    for (int i = 0; i < w.rows(); ++i) {
      const Interval y = limits_[i].range;
      if (!w.has_row(i) || w.is_equation(i) || (y.lower <= 1e-6 && y.upper >= -1e-6)) continue;
      const double side = y.lower > 0 ? w.sides(i).lower : w.sides(i).upper;
      if (std::isfinite(side) && y.width() >= 0) w.set_sides(i, {side, side});
    }
  }

 private:
  struct Limit {
    Interval range;
    int lower_source = -1;  // The columns that gave the ends.
    int upper_source = -1;
  };

  // Returns whether a column gave one. Signs alone decide no more than dual fixing does.
  bool find_limits(const Workspace& w) {
    limits_.clear();
    limits_.reserve(w.rows());
    for (int i = 0; i < w.rows(); ++i)
      limits_.push_back(
          {{std::isinf(w.sides(i).upper) ? 0 : -infinity, std::isinf(w.sides(i).lower) ? 0 : infinity}});
    for (int j = 0; j < w.columns(); ++j) {
      if (w.column(j).size() != 1 || !w.may_move(j) || w.is_integer(j)) continue;
      const auto [i, mirror, value] = w.column(j)[0];
      const double price = w.cost(j) / value;
      Limit& limit = limits_[i];
      if (std::isinf(w.bounds(j).end(value)) && price < limit.range.upper) {
        limit.range.upper = price;
        limit.upper_source = j;
      }
      if (std::isinf(w.bounds(j).end(-value)) && price > limit.range.lower) {
        limit.range.lower = price;
        limit.lower_source = j;
      }
    }
    return std::ranges::any_of(
        limits_, [](const Limit& limit) { return limit.lower_source >= 0 || limit.upper_source >= 0; });
  }

  void fix_if_dominated(Workspace& w, int j) const {
    Interval reduced{w.cost(j), w.cost(j)};
    for (const Entry& entry : w.column(j)) {
      const Limit& limit = limits_[entry.index];
      if (limit.lower_source == j || limit.upper_source == j || limit.range.width() < 0) return;
      const Interval term = limit.range.times(entry.value);
      reduced = {reduced.lower - term.upper, reduced.upper - term.lower};
    }
    if (reduced.lower < 0 && reduced.upper > 0) return;
    const double value = reduced.lower >= 0 ? w.bounds(j).lower : w.bounds(j).upper;
    if (std::abs(value) > 1e9) return;
    if (w.has_point()) move_point(w, j, value);
    w.fix(j, value);
  }

  // The columns that gave the limits make up for the move.
  void move_point(Workspace& w, int j, double value) const {
    const double change = value - std::exchange(w.point[j], value);
    for (const Entry& entry : w.column(j)) {
      const Limit& limit = limits_[entry.index];
      const int source = change * entry.value < 0 ? limit.upper_source : limit.lower_source;
      if (source >= 0) w.point[source] -= change * entry.value / w.column(source)[0].value;
    }
  }

  std::vector<Limit> limits_;
};

}  // namespace

std::unique_ptr<Reduction> multiplier_bounds() { return std::make_unique<MultiplierBounds>(); }

}  // namespace bw::presolving
