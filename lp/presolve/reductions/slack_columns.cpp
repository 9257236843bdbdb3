// A column with one entry is its row's slack, and widens the row's sides in its place, if it costs
// nothing or if the row is an equation, which can carry the cost over to the other columns.
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class SlackColumns final : public Reduction {
 public:
  void apply(Workspace& w) override {
    // Each record holds the row, so a row with many such columns gives up only a few.
    std::vector<std::uint8_t> taken(w.rows());
    for (int j = 0; j < w.columns() && !w.spend(1); ++j) {
      if (w.column(j).size() != 1 || !w.may_eliminate(j)) continue;
      const auto [i, mirror, value] = w.column(j)[0];
      if (taken[i] >= 4 || (!w.is_equation(i) && (w.cost(j) != 0 || !w.may_move(j)))) continue;
      const auto swamps = [&, price = w.cost(j) / value](const Entry& entry) {
        return w.swamps_costs(price * entry.value);
      };
      ++taken[i];
      if (w.cost(j) != 0 && std::ranges::any_of(w.row(i), swamps)) continue;
      if (w.is_integer(j) ? w.makes_whole(i, j, value) : is_sturdy(w, i, value)) absorb(w, i, j, value);
    }
  }

 private:
  // The row's tolerance, divided by the entry, becomes the column's.
  static bool is_sturdy(const Workspace& w, int i, double value) {
    for (const Entry& entry : w.row(i)) {
      if (std::abs(entry.value) > 1e4 * std::abs(value)) return false;
    }
    return std::abs(value) >= (w.settings.integers ? 0.1 : 1e-3);
  }

  static void absorb(Workspace& w, int i, int j, double value) {
    const Interval sides = w.sides(i);
    const Interval bounds = w.bounds(j);
    w.record_with_row({.tag = Tag::slack_column,
                       .column = j,
                       .row = i,
                       .numbers = {value, w.cost(j), bounds.lower, bounds.upper, sides.lower, sides.upper}});
    if (w.cost(j) != 0) w.add_to_objective(-w.cost(j) / value, w.copy_row(i), sides.upper);
    w.remove_column(j);
    const Interval term = bounds.times(value);
    const Interval widened{sides.lower - term.upper, sides.upper - term.lower};
    // Only a side that the term nearly cancels has an error beyond its own rounding.
    for (const double way : {-1.0, 1.0}) {
      if (std::abs(widened.end(way)) < std::abs(term.end(-way)) && !is_exact(term.end(-way)))
        w.add_side_error(i, storage_error * std::abs(term.end(-way)));
    }
    w.set_sides(i, widened);
  }
};

}  // namespace

std::unique_ptr<Reduction> slack_columns() { return std::make_unique<SlackColumns>(); }

}  // namespace bw::presolving
