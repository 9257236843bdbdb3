// A row of integers with commensurable entries is scaled to whole entries without a common divisor.
// Its value is then whole too, so its sides round inward; for an equation that is the gcd test.
#include <algorithm>
#include <numeric>
#include <utility>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

// The greatest common divisor of the entries, or 0 if there is no useful one. That of whole numbers is exact.
// For fractions, Euclid's method only proposes one.
double common_divisor(DynamicMatrix::Line row) {
  double largest = 0;
  bool all_whole = true;
  for (const Entry& entry : row) {
    largest = std::max(largest, std::abs(entry.value));
    all_whole = all_whole && entry.value == std::trunc(entry.value);
  }
  if (all_whole && largest < 0x1p53) {
    std::int64_t divisor = 0;
    for (const Entry& entry : row) divisor = std::gcd(divisor, static_cast<std::int64_t>(entry.value));
    return static_cast<double>(divisor);
  }
  double divisor = largest;
  for (const Entry& entry : row) {
    double other = std::abs(entry.value);
    while (other > 1e-10 * largest) divisor = std::exchange(other, std::abs(std::remainder(divisor, other)));
    if (divisor < 1e-6 * largest) return 0;
    divisor = largest / std::round(largest / divisor);
  }
  const auto fits = [&](const Entry& entry) { return is_multiple(entry.value, divisor); };
  return std::ranges::all_of(row, fits) ? divisor : 0;
}

// The largest whole k with k · divisor ≤ limit + margin. The remainder is exact.
double multiples_within(double limit, double divisor, double margin) {
  if (std::isinf(limit)) return limit;
  const double nearest = std::round(limit / divisor);
  return std::fma(nearest, divisor, -limit) <= margin ? nearest : nearest - 1;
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

    // One margin serves for rounding the sides and for telling whether that has tightened them.
    const bool exact = std::ranges::all_of(row, [](const Entry& entry) { return is_exact(entry.value); });
    const double margin = w.tolerance + (exact && is_exact(divisor) ? w.side_error(i) : w.activity_error(i));
    if (margin > 0.1 * divisor) return;
    const Interval sides = w.sides(i);
    const Interval whole = {-multiples_within(-sides.lower, divisor, margin),
                            multiples_within(sides.upper, divisor, margin)};
    if (whole.width() < 0) return w.declare_infeasible();
    const bool tighter =
        whole.lower * divisor > sides.lower + margin || whole.upper * divisor < sides.upper - margin;
    // Scaling alone is worth it only if the entries stay small.
    const auto is_large = [&](const Entry& entry) { return std::abs(entry.value) > 1000 * divisor; };
    if (divisor != 1 && (divisor > 1 || std::ranges::none_of(row, is_large))) {
      w.divide_row(i, divisor);
      w.set_sides(i, whole);
    } else if (tighter) {
      if (!is_exact(divisor)) w.add_side_error(i, w.activity_error(i) - w.side_error(i));
      w.set_sides(i, whole.times(divisor));
    }
  }
};

}  // namespace

std::unique_ptr<Reduction> integer_rows() { return std::make_unique<IntegerRows>(); }

}  // namespace bw::presolving
