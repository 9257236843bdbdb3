// What sets and indicators share: a variable counts as zero within the feasibility tolerance.
#pragma once

#include <algorithm>
#include <cmath>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/constraints/handler.hpp"

namespace bw::mip {

class ZeroTest {
 public:
  explicit ZeroTest(double tolerance) : tolerance_(tolerance) {}

  bool is_zero(double value) const { return std::abs(value) <= tolerance_; }
  // These take a NodeBounds or a LinearForm.
  bool must_be_zero(const auto& bounds, int j) const {
    return is_zero(bounds.lower(j)) && is_zero(bounds.upper(j));
  }
  // The side whose bound keeps x_j from zero; none if it may be zero.
  Side side_excluding_zero(const auto& bounds, int j) const {
    return bounds.lower(j) > tolerance_    ? Side::lower(j)
           : bounds.upper(j) < -tolerance_ ? Side::upper(j)
                                           : Side();
  }
  // |x_j|, unless that is zero or the relaxation's tolerance is all that makes it more.
  double excess(const NodeBounds& bounds, std::span<const double> x, int j) const {
    return is_zero(x[j]) || must_be_zero(bounds, j) ? 0 : std::abs(x[j]);
  }

  // The changes that put x_j at zero, or as near as a bound within the tolerance lets it come.
  std::array<BoundChange, 2> to_zero(const NodeBounds& bounds, int j) const {
    const double zero = side_excluding_zero(bounds, j).exists()
                            ? 0
                            : std::min(std::max(0.0, bounds.lower(j)), bounds.upper(j));
    return {BoundChange::at_most(j, zero), BoundChange::at_least(j, zero)};
  }
  void force_zero(NodeBounds& bounds, int j, std::span<const Side> reason) const {
    for (const BoundChange& change : to_zero(bounds, j)) bounds.tighten(change, reason);
  }
  void add_zero(const NodeBounds& bounds, int j, Branch& branch) const {
    for (const BoundChange& change : to_zero(bounds, j)) {
      if (!change.holds_at(bounds.bound(change.side))) branch.changes.push_back(change);
    }
  }

 private:
  double tolerance_;
};

// A move toward zero harms no set or indicator, so a variable of one sign is free to go one way.
inline FreeWays toward_zero(const Problem& problem, int j) {
  return {problem.lower[j] >= 0, problem.upper[j] <= 0};
}

// 1 / (the global bound on the side that x_j is on), so that weight · x_j ≤ 1; or 0 if that bound is of no
// use.
inline double bound_weight(const NodeBounds& bounds, int j, double x) {
  const double bound = bounds.global_bound(x >= 0 ? Side::upper(j) : Side::lower(j));
  const double reach = x >= 0 ? bound : -bound;
  return reach >= 1 / largest_big_m && reach <= largest_big_m ? 1 / bound : 0;
}

// Strong branching gets through only a few disjunctions, and each takes time to build.
inline constexpr std::size_t most_disjunctions = 40;

// The items with the largest violations, largest first.
inline std::vector<int> most_violated(std::vector<std::pair<double, int>> violations) {
  const auto end =
      violations.begin() + static_cast<std::ptrdiff_t>(std::min(violations.size(), most_disjunctions));
  std::partial_sort(violations.begin(), end, violations.end(), std::greater());
  std::vector<int> items;
  for (auto entry = violations.begin(); entry != end; ++entry) items.push_back(entry->second);
  return items;
}

}  // namespace bw::mip
