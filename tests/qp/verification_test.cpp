#include "qp/basics/verification.hpp"

#include <gtest/gtest.h>

namespace bw::qp {
namespace {

// Minimise ½(x − y)² − slope · x over x, y ≥ 0.
double worst_error(double slope, const std::vector<double>& x, const std::vector<double>& multipliers) {
  Problem problem;
  const std::vector<Triplet> entries = {{0, 0, 1}, {0, 1, -1}, {1, 0, -1}, {1, 1, 1}};
  problem.hessian = SparseMatrix::from_triplets(2, 2, entries);
  problem.cost = {-slope, 0};
  problem.lower = {0, 0};
  problem.upper = {infinity, infinity};
  Solution solution;
  solution.values = x;
  solution.multipliers = multipliers;
  return measure_errors(problem, {}, solution).worst({});
}

TEST(Verification, PassesAMinimumAndNothingNearIt) {
  EXPECT_LE(worst_error(-1, {0, 0}, {1, 0}), 1);
  EXPECT_GT(worst_error(-1, {-1e-5, 0}, {1 - 1e-5, 1e-5}), 1);
  EXPECT_GT(worst_error(-1, {0, 0}, {0.999, 0}), 1);
  EXPECT_GT(worst_error(-1, {1, 1}, {1, 0}), 1);
  EXPECT_GT(worst_error(1, {0, 0}, {-1, 0}), 1);
}

// There every residual is tiny beside its terms, and an interior-point method does go there.
TEST(Verification, RefusesAPointFarAlongARayOfDescent) { EXPECT_GT(worst_error(1, {1e15, 1e15}, {0, 0}), 1); }

}  // namespace
}  // namespace bw::qp
