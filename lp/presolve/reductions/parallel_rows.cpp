// Of rows that are multiples of one another, one stays, with the tightest sides.
#include <algorithm>

#include "lp/presolve/parallel_lines.hpp"
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class ParallelRows final : public Reduction {
 public:
  void apply(Workspace& w) override {
    for_parallel_lines(w, Direction::rows, [&](std::span<Multiple> group) {
      // The largest stays, since its tolerance covers the others.
      const Multiple kept =
          std::ranges::max(group, {}, [](const Multiple& row) { return std::abs(row.factor); });
      for (const Multiple& other : group) {
        if (other.line != kept.line) merge(w, kept.line, other.line, other.factor / kept.factor);
      }
    });
  }

 private:
  static void merge(Workspace& w, int i, int other, double factor) {
    const Interval own = w.sides(i);
    const Interval given = w.sides(other).over(factor);
    const Interval both{std::max(own.lower, given.lower), std::min(own.upper, given.upper)};
    // Such a gap may lie within the smaller row's tolerance.
    const double error =
        (is_exact(factor) ? w.side_error(other) : w.activity_error(other)) / std::abs(factor);
    if (both.width() < -epsilon &&
        -both.width() <= 10 * w.tolerance / std::abs(factor) + error + w.side_error(i))
      return;
    if (both.lower > own.lower || both.upper < own.upper) w.add_side_error(i, error);
    if (w.restores_duals()) {
      w.postsolve.push(
          {.tag = Tag::parallel_row,
           .row = i,
           .other = other,
           .numbers = {factor, given.lower > own.lower ? 1.0 : 0.0, given.upper < own.upper ? 1.0 : 0.0}});
    }
    w.remove_row(other);
    w.set_sides(i, both);
  }
};

}  // namespace

std::unique_ptr<Reduction> parallel_rows() { return std::make_unique<ParallelRows>(); }

}  // namespace bw::presolving
