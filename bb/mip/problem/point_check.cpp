#include "bb/mip/problem/point_check.hpp"

#include <fmt/core.h>

#include "bb/mip/basics/tolerances.hpp"
#include "core/row_value.hpp"

namespace bw::mip {

namespace {

// What a solver's continuous values leave of a row's largest such term, however accurate they are.
constexpr double continuous_rounding = 2e-14;

}  // namespace

bool snap_and_check(const Problem& problem, double tolerance, std::span<double> point,
                    Strictness strictness) {
  const int n = problem.variables();

  std::vector<RowValue> rows(problem.rows());
  for (int j = 0; j < n; ++j) {
    double& x = point[j];
    const bool is_whole = problem.integer[j] != 0;
    if (!std::isfinite(x)) return false;
    if (is_whole) x = std::round(x) + 0.0;
    // A continuous value is moved inside its bounds, unless this is the last resort. The rows judge that
    // move.
    const double outside = std::max(problem.lower[j] - x, x - problem.upper[j]);
    if (!is_whole && (strictness == Strictness::absolute || outside > tolerance)) {
      x = std::max(problem.lower[j], std::min(x, problem.upper[j]));
    } else if (outside > tolerance) {
      return false;
    }
    if (x == 0) continue;
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k)
      rows[problem.a.index[k]].add(problem.a.value[k], x, is_whole);
  }
  for (int i = 0; i < problem.rows(); ++i) {
    const double size = rows[i].largest_continuous();
    const double allowed = strictness == Strictness::relative
                               ? relative(tolerance, size)
                               : std::max(tolerance, continuous_rounding * size);
    if (rows[i].excess(problem.lower[n + i], problem.upper[n + i]) > allowed) return false;
  }
  return true;
}

}  // namespace bw::mip
