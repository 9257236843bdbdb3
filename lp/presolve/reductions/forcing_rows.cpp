// A row that can only just be met holds each of its columns at a bound.
#include <algorithm>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class ForcingRows final : public RowReduction {
  void visit(Workspace& w, int i) override {
    const Interval activity = w.activity(i);
    const double to_lower = activity.upper - w.sides(i).lower;
    const double to_upper = w.sides(i).upper - activity.lower;
    const double room = std::min(to_lower, to_upper);
    if (room > epsilon || room < -w.tolerance) return;
    // A small entry would turn even this little room into a real range, and so would a large entry
    // elsewhere or a large cost.
    const double leeway = std::max(room, 0.0) + w.activity_error(i);
    const auto could_move = [&](const Entry& entry) {
      if (w.is_integer(entry.index)) return leeway + w.tolerance > 0.5 * std::abs(entry.value);
      // What a curved or kept column does beyond its entries is unknown here.
      if (room > w.activity_error(i) && !w.may_eliminate(entry.index)) return true;
      const double effect = std::max({1.0, w.largest_entry(entry.index), std::abs(w.cost(entry.index))});
      return leeway * effect > 10 * epsilon * std::abs(entry.value);
    };
    if (std::ranges::any_of(w.row(i), could_move)) return;
    const double way = to_lower <= to_upper ? 1 : -1;
    if (w.restores_duals()) w.record_with_row({.tag = Tag::forcing_row, .row = i, .numbers = {way}});
    const std::span<const Term> terms = w.copy_row(i);
    w.remove_row(i);
    for (const auto [j, value] : terms) w.fix(j, w.bounds(j).end(way * value));
  }
};

}  // namespace

std::unique_ptr<Reduction> forcing_rows() { return std::make_unique<ForcingRows>(); }

}  // namespace bw::presolving
