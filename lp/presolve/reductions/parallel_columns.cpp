// Columns that are multiples of one another merge if their costs are in the same ratio. If not, and
// the cheaper one can take over without limit, the dearer one goes to a bound.
#include <algorithm>

#include "lp/presolve/parallel_lines.hpp"
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class ParallelColumns final : public Reduction {
 public:
  void apply(Workspace& w) override {
    if (!w.settings.dual_reductions) return;
    for_parallel_lines(w, Direction::columns, [&](std::span<Multiple> group) {
      const auto dropped =
          std::ranges::remove_if(group, [&](const Multiple& column) { return !w.may_move(column.line); });
      group = group.first(group.size() - dropped.size());
      std::ranges::sort(group, {},
                        [&](const Multiple& column) { return std::pair(price(w, column), column.line); });
      fix_dominated(w, group, 1);
      std::ranges::reverse(group);
      fix_dominated(w, group, -1);
      const Multiple* kept = nullptr;
      for (const Multiple& column : group) {
        if (w.has_column(column.line) && (kept == nullptr || !merge(w, *kept, column))) kept = &column;
      }
    });
  }

 private:
  static double price(const Workspace& w, const Multiple& column) {
    return w.cost(column.line) / column.factor;
  }

  // The columns come cheapest first for a push of the rows in direction `way`.
  static void fix_dominated(Workspace& w, std::span<const Multiple> group, double way) {
    const Multiple* taker = nullptr;
    for (const Multiple& column : group) {
      const int j = column.line;
      if (!w.has_column(j)) continue;
      const double bound = w.bounds(j).end(-way * column.factor);
      const double ratio = taker == nullptr ? 0 : column.factor / taker->factor;
      if (taker != nullptr && std::abs(bound) < 1e9 &&
          (!w.is_integer(taker->line) || (w.is_integer(j) && is_whole(ratio)))) {
        if (w.has_point()) w.point[taker->line] += ratio * (w.point[j] - bound);
        w.fix(j, bound);
      } else if (taker == nullptr && std::isinf(w.bounds(j).end(way * column.factor))) {
        taker = &column;
      }
    }
  }

  static bool merge(Workspace& w, const Multiple& kept, const Multiple& gone) {
    const int j = kept.line;
    const int other = gone.line;
    const double factor = gone.factor / kept.factor;
    if (std::abs(price(w, kept) - price(w, gone)) > rounding * std::abs(price(w, kept))) return false;
    if (w.is_integer(j) != w.is_integer(other) || (w.is_integer(j) && std::abs(factor) != 1)) return false;
    if (std::abs(factor) > 1e3 || std::abs(factor) < 1e-3) return false;
    const Interval own = w.bounds(j);
    const Interval bounds = w.bounds(other);
    w.postsolve.push({.tag = Tag::merged_column,
                      .column = j,
                      .other = other,
                      .numbers = {factor, own.lower, own.upper, bounds.lower, bounds.upper}});
    if (w.has_point()) w.point[j] += factor * w.point[other];
    w.remove_column(other);
    w.set_bounds(j, {own.lower + bounds.times(factor).lower, own.upper + bounds.times(factor).upper});
    return true;
  }
};

}  // namespace

std::unique_ptr<Reduction> parallel_columns() { return std::make_unique<ParallelColumns>(); }

}  // namespace bw::presolving
