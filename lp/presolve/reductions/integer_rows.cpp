// A row of integers with commensurable entries is scaled to whole entries without a common divisor.
// Its value is then whole too, so its sides round inward; for an equation that is the gcd test.
#include <algorithm>
#include <utility>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

// The greatest common divisor of positive reals, by Euclid's method, or 0 if there is no useful one.
double common_divisor(DynamicMatrix::Line row) {
  double largest = 0;
  for (const Entry& entry : row) largest = std::max(largest, std::abs(entry.value));
  double divisor = largest;
  for (const Entry& entry : row) {
    double other = std::abs(entry.value);
    while (other > 1e-10 * largest) divisor = std::exchange(other, std::abs(std::remainder(divisor, other)));
    if (divisor < 1e-6 * largest) return 0;
    divisor = largest / std::round(largest / divisor);
  }
  const auto fits = [&](const Entry& entry) {
    return std::abs(entry.value) > 0.5 * divisor && is_whole(entry.value / divisor);
  };
  return std::ranges::all_of(row, fits) ? divisor : 0;
}

class IntegerRows final : public RowReduction {
  void visit(Workspace& w, int i) override {
    const DynamicMatrix::Line row = w.row(i);
    if (row.empty() ||
        !std::ranges::all_of(row, [&](const Entry& entry) { return w.is_integer(entry.index); }))
      return;
    const bool unit = std::ranges::all_of(row, [](const Entry& entry) { return std::abs(entry.value) == 1; });
    const double divisor = unit ? 1 : common_divisor(row);
    if (divisor == 0) return;

    const Interval sides = w.sides(i).over(divisor);
    const double slack = w.tolerance / divisor;
    if (slack > 0.1) return;
    const Interval whole = {std::ceil(sides.lower - slack - 1e-13 * std::abs(sides.lower)),
                            std::floor(sides.upper + slack + 1e-13 * std::abs(sides.upper))};
    if (whole.width() < 0) return w.declare_infeasible();
    const bool tighter = whole.lower > sides.lower + slack || whole.upper < sides.upper - slack;
    // Scaling alone is worth it only if the entries stay small.
    const auto is_large = [&](const Entry& entry) { return std::abs(entry.value) > 1000 * divisor; };
    if (divisor != 1 && (divisor > 1 || std::ranges::none_of(row, is_large))) {
      w.scale_row(i, 1 / divisor);
      w.set_sides(i, whole);
    } else if (tighter) {
      w.set_sides(i, whole.times(divisor));
    }
  }
};

}  // namespace

std::unique_ptr<Reduction> integer_rows() { return std::make_unique<IntegerRows>(); }

}  // namespace bw::presolving
