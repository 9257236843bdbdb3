// A row with one entry is a bound.
#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

class SingletonRows final : public RowReduction {
  void visit(Workspace& w, int i) override {
    if (w.row(i).size() != 1) return;
    const int j = w.row(i)[0].index;
    const double value = w.row(i)[0].value;
    const Interval old = w.bounds(j);
    Interval implied = w.sides(i).over(value);
    const double error = is_exact(value) ? w.side_error(i) : w.activity_error(i);
    const double slack = (w.tolerance + error) / std::abs(value);
    if (!w.is_integer(j) && !w.may_transfer(i, j, value)) return;
    if (w.is_integer(j)) {
      implied = {implied.lower - slack, implied.upper + slack};
    } else if (implied.lower > old.upper && implied.lower <= old.upper + slack) {
      implied.lower = old.upper;
    } else if (implied.upper < old.lower && implied.upper >= old.lower - slack) {
      implied.upper = old.lower;
    } else if (implied.lower > old.upper || implied.upper < old.lower) {
      return;  // The test of its activity decides whether that is infeasible.
    }
    if (w.restores_duals() && (implied.lower > old.lower || implied.upper < old.upper))
      w.postsolve.push({.tag = Tag::transferred_bounds,
                        .column = j,
                        .row = i,
                        .numbers = {value, 0, old.lower, old.upper}});
    w.remove_row(i);
    w.tighten(j, implied);
  }
};

}  // namespace

std::unique_ptr<Reduction> singleton_rows() { return std::make_unique<SingletonRows>(); }

}  // namespace bw::presolving
