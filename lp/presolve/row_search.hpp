// What the reductions that search from a row have in common.
#pragma once

#include <algorithm>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {

// Looks at each row that has changed since it last ran, within one budget for all its runs.
class RowSearch : public Reduction {
 public:
  void apply(Workspace& w) final {
    const std::int64_t start = w.work();
    enough_ = start - used_ + least_budget + budget_per_nonzero * w.search_size();
    w.changed_rows.read(cursor_, rows_);
    for (const int i : rows_) {
      if (spend(w, 1)) break;
      if (w.has_row(i)) visit(w, i);
    }
    used_ += w.work() - start;
  }

 protected:
  // Counts work, and tells whether to stop.
  bool spend(Workspace& w, std::int64_t operations) const {
    return w.spend(operations) || w.work() > enough_;
  }

 private:
  // A few passes over the matrix: these reductions seldom find anything, and must not delay a small model.
  static constexpr std::int64_t least_budget = 20'000;
  static constexpr std::int64_t budget_per_nonzero = 20;

  virtual void visit(Workspace& w, int i) = 0;

  std::int64_t used_ = 0;
  std::int64_t enough_ = 0;
  std::int64_t cursor_ = 0;
  std::vector<int> rows_;
};

// The most by which row i's sides, less a sum of its terms at their bounds, may be off. Whole numbers of
// moderate size add up exactly.
inline double sum_error(Workspace& w, int i) {
  constexpr double largest_exact_sum = 0x1p50;
  double size = 0;
  bool all_whole = true;
  const auto count = [&](double factor, Interval range) {
    for (const double end : {range.lower, range.upper}) {
      if (std::isinf(end)) continue;
      size += std::abs(factor * end);
      all_whole = all_whole && factor == std::trunc(factor) && end == std::trunc(end);
    }
  };
  count(1, w.sides(i));
  for (const Entry& entry : w.row(i)) count(entry.value, w.bounds(entry.index));
  w.spend(std::ssize(w.row(i)));
  return w.side_error(i) + (all_whole && size < largest_exact_sum ? 0 : rounding * size);
}

}  // namespace bw::presolving
