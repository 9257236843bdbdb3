#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "branchwork/solve.hpp"

namespace bw {

inline std::vector<double> point_of(const Result& result) {
  std::vector<double> x(result.variables.size());
  std::ranges::transform(result.variables, x.begin(), &Entry::value);
  return x;
}

// Expects that value, at a point and with a bound that hold to the tolerances of the manual.
inline Result expect_proved(const Model& model, double optimum, const Options& options = {.threads = 1},
                            const Callbacks& callbacks = {}) {
  Result result = solve(model, options, callbacks);
  EXPECT_EQ(result.status, Status::optimal) << result.detail;
  EXPECT_TRUE(result.objective && result.bound);
  if (!result.objective || !result.bound) return result;
  const double gap = std::max(options.gap * std::abs(optimum), options.optimality_tolerance);
  EXPECT_NEAR(*result.objective, optimum, gap);
  EXPECT_NEAR(*result.bound, *result.objective, 1.001 * gap);
  EXPECT_EQ(result.variables.size(), model.variables().size());
  EXPECT_EQ(result.constraints.size(), model.constraints().size());
  EXPECT_LE(check(model, point_of(result)).violation,
            std::max(options.feasibility_tolerance, options.major_feasibility_tolerance));
  return result;
}

}  // namespace bw
