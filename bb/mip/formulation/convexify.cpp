#include <algorithm>
#include <cmath>

#include "bb/mip/formulation/quadratic.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

// A shift this far above Gershgorin's would only hide the rest of the Hessian in the convexity test's
// tolerance.
constexpr double largest_shift_ratio = 1000;
constexpr double shift_growth = 4;
constexpr int bisections = 12;
constexpr double shift_safety = 1.001;  // So that rounding cannot leave the result just short of convex.

}  // namespace

Problem with_binary_curvature(const Problem& problem, std::span<const int> binaries,
                              std::span<const double> shifts) {
  Problem result = problem;
  std::vector<Triplet> entries;
  for (int j = 0; j < problem.variables(); ++j) {
    for (int k = problem.hessian.start[j]; k < problem.hessian.start[j + 1]; ++k) {
      entries.push_back({problem.hessian.index[k], j, problem.hessian.value[k]});
    }
  }
  for (std::size_t p = 0; p < binaries.size(); ++p) {
    entries.push_back({binaries[p], binaries[p], shifts[p]});
    result.cost[binaries[p]] -= shifts[p] / 2;
  }
  result.hessian = SparseMatrix::from_triplets(problem.variables(), problem.variables(), entries);
  return result;
}

bool convexify_binaries(Problem& problem, const Limits& limits) {
  std::vector<int> binaries;
  double row_sum = 0;  // Enough by Gershgorin's theorem, unless continuous variables are involved.
  for (int j = 0; j < problem.variables(); ++j) {
    if (!problem.integer[j] || problem.lower[j] <= -1 || problem.upper[j] >= 2 ||
        problem.hessian.length(j) == 0)
      continue;
    binaries.push_back(j);
    double sum = 0;
    for (const double h : problem.hessian.values(j)) sum += std::abs(h);
    row_sum = std::max(row_sum, sum);
  }
  if (binaries.empty()) return false;

  const auto shifted = [&](double shift) {
    return with_binary_curvature(problem, binaries, std::vector(binaries.size(), shift));
  };
  const auto suffices = [&](double shift) { return is_convex(shifted(shift), limits); };
  double low = 0;
  double high = row_sum;
  for (; !suffices(high); high *= shift_growth) {
    if (high > largest_shift_ratio * row_sum || limits.reached()) return false;
    low = high;
  }
  for (int step = 0; step < bisections && !limits.reached(); ++step) {
    const double middle = (low + high) / 2;
    if (suffices(middle)) {
      high = middle;
    } else {
      low = middle;
    }
  }
  problem = shifted(shift_safety * high);
  return true;
}

}  // namespace bw::mip
