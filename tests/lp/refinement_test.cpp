#include <gtest/gtest.h>

#include <map>

#include "lp/proofs/certificates.hpp"
#include "lp/proofs/dual_bound.hpp"
#include "lp/random_problems.hpp"
#include "lp/refinement/refined_simplex.hpp"
#include "lp/verified_solve.hpp"

namespace bw::lp {
namespace {

TEST(RefinedSimplex, AgreesWithTheOrdinaryMethodFromNoBasis) {
  std::map<Status, int> seen;
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem(seed);
    Simplex simplex(problem, {});
    const Status expected = simplex.solve({});
    const RefinedSolution refined = solve_refined(problem, {}, {}, {});
    ASSERT_EQ(refined.solution.status, expected);
    EXPECT_TRUE(holds(problem, refined.solution, {}));
    ++seen[expected];
    if (expected != Status::optimal) continue;
    EXPECT_NEAR(refined.objective, simplex.objective(), 1e-7);
    EXPECT_NEAR(refined.bound, refined.objective, 1e-9);
  }
  for (const Status status : {Status::optimal, Status::infeasible, Status::unbounded})
    EXPECT_GE(seen[status], 10);
}

// x + y = 2 and x + (1 + ε) y = 2 + ε meet only at (1, 1), though (2, 0) misses by a mere ε.
TEST(RefinedSimplex, TellsRowsApartThatAgreeToElevenDigits) {
  const double tilt = 0x1p-37;
  Problem problem;
  problem.a = SparseMatrix::from_triplets(
      2, 2, std::vector<Triplet>{{0, 0, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 1 + tilt}});
  problem.cost = {0, 1};
  problem.lower = {0, 0, 2, 2 + tilt};
  problem.upper = {5, 5, 2, 2 + tilt};
  const RefinedSolution refined = solve_refined(problem, {}, {}, {});
  ASSERT_EQ(refined.solution.status, Status::optimal);
  EXPECT_NEAR(refined.bound, 1, 1e-12);
}

TEST(DualBound, HoldsForAnyMultipliersAndIsTightForTheRightOnes) {
  int tried = 0;
  for (int seed = 0; seed < 300; seed += 3) {
    const Problem problem = random_problem(seed);
    Simplex simplex(problem, {});
    if (simplex.solve({}) != Status::optimal) continue;
    ++tried;
    Solution solution = current_point(simplex);
    EXPECT_NEAR(proven_bound(problem, solution), simplex.objective(), 1e-8) << seed;
    Random random(seed);
    for (double& multiplier : solution.multipliers) multiplier += random.uniform(-0.1, 0.1);
    EXPECT_LE(proven_bound(problem, solution), simplex.objective() + 1e-9) << seed;
  }
  EXPECT_GE(tried, 50);
}

TEST(DualBound, ATinyReducedCostWithoutABoundProvesNothing) {
  Problem problem;
  problem.a = SparseMatrix::from_triplets(1, 2, std::vector<Triplet>{{0, 0, 1}, {0, 1, 1e-8}});
  problem.cost = {1, 0};
  problem.lower = {0, 0, 1};
  problem.upper = {infinity, infinity, infinity};
  Solution solution;
  solution.values = {1, 0, 1};
  solution.multipliers = {0, 0, 1};
  EXPECT_EQ(proven_bound(problem, solution), -infinity);
}

}  // namespace
}  // namespace bw::lp
