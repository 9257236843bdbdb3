// Sifting, and the dual of a problem.
#include <gtest/gtest.h>

#include <map>

#include "lp/large_problems.hpp"
#include "lp/random_problems.hpp"
#include "lp/shapes/by_shape.hpp"
#include "lp/shapes/dual_problem.hpp"
#include "lp/shapes/sifting.hpp"
#include "lp/verified_solve.hpp"

namespace bw::lp {
namespace {

Solution solve_plainly(const Problem& problem, std::span<const State> states = {}) {
  return SimplexSeries({}, unlimited, {}).solve(problem, states);
}

// The random problems have few entries a row, so that most of many columns would be empty.
Problem wide_problem(int seed) {
  Random random(seed);
  const Problem tall = random_problem(
      random,
      {.variables = random.between(3, 14), .rows = 600, .boxed = seed % 3 == 0, .feasible = seed % 7 > 0});
  Problem wide = DualProblem(tall).problem();
  for (int j = 0; j < wide.variables() && seed % 2 == 0; ++j) {
    if (random.below(3) == 0) wide.upper[j] = std::min<double>(wide.upper[j], random.between(0, 3));
    if (random.below(3) == 0) wide.lower[j] = std::max<double>(wide.lower[j], random.between(-3, 0));
  }
  return wide;
}

TEST(DualProblem, HasTheSameOptimumAndTheComplementaryBasis) {
  int optima = 0;
  for (int seed = 0; seed < 600; ++seed) {
    const Problem primal = random_problem(seed);
    const DualProblem dual(primal);
    const Solution expected = solve_plainly(primal);
    const Solution of_dual = solve_plainly(dual.problem());
    ASSERT_EQ(of_dual.status == Status::optimal, expected.status == Status::optimal) << seed;
    const Solution mapped = solve_plainly(primal, dual.primal_states(of_dual.states));
    ASSERT_EQ(mapped.status, expected.status) << seed;
    if (expected.status != Status::optimal) continue;
    ++optima;
    EXPECT_NEAR(-dual.problem().objective(of_dual.values), primal.objective(expected.values), 1e-6) << seed;
    EXPECT_EQ(mapped.iterations, 0) << seed;
  }
  EXPECT_GE(optima, 300);
}

TEST(Sifting, EndsAtTheOptimumOrLeadsToTheProof) {
  std::map<Status, int> verdicts;
  for (int seed = 0; seed < 200; ++seed) {
    const Problem problem = wide_problem(seed);
    const Solution expected = solve_plainly(problem);
    SimplexSeries series({}, unlimited, {});
    const Solution solution = solve_plainly(problem, sift(problem, series));
    ASSERT_EQ(solution.status, expected.status) << seed;
    ASSERT_TRUE(holds(problem, solution, {})) << seed;
    ++verdicts[solution.status];
    if (solution.status == Status::optimal) {
      EXPECT_EQ(solution.iterations, 0) << seed;
    }
  }
  EXPECT_GE(verdicts[Status::optimal], 100);
  EXPECT_GE(verdicts[Status::unbounded], 10);
}

TEST(Sifting, PricesByTheRayWhileTheWorkingProblemIsInfeasible) {
  // The cheap columns give at most 500 of what the row needs, and the dear ones 500 more.
  Problem problem;
  problem.a.rows = 1;
  for (int j = 0; j < 1000; ++j) {
    problem.a.append_column(std::array{0}, std::array{1.0});
    problem.cost.push_back(j + 1);
  }
  problem.lower.assign(1000, 0);
  problem.upper.assign(1000, 1);
  problem.lower.push_back(700);
  problem.upper.push_back(infinity);
  SimplexSeries series({}, unlimited, {});
  const Solution solution = solve_plainly(problem, sift(problem, series));
  EXPECT_EQ(solution.iterations, 0);
  EXPECT_EQ(problem.objective(solution.values), 700 * 701 / 2);

  problem.lower.back() = 1001;
  const Solution none = solve_plainly(problem, sift(problem, series));
  EXPECT_EQ(none.status, Status::infeasible);
  EXPECT_TRUE(holds(problem, none, {}));
}

TEST(Shapes, WideAndTallProblemsTakeLessWorkAndKeepTheirLimits) {
  for (const Problem& problem : {covering(100, 30000), covering(8000, 60)}) {
    const Solution expected = solve_plainly(problem);
    SimplexSeries series({}, unlimited, {});
    const Solution solution = solve_by_shape(problem, series);
    ASSERT_EQ(solution.status, Status::optimal);
    EXPECT_TRUE(holds(problem, solution, {}));
    EXPECT_LT(solution.work, expected.work);

    for (const std::int64_t limit : {std::int64_t{0}, solution.iterations / 2, solution.iterations - 1}) {
      SimplexSeries limited({}, limit, {});
      const Solution stopped = solve_by_shape(problem, limited);
      EXPECT_EQ(stopped.status, Status::iteration_limit);
      EXPECT_EQ(stopped.iterations, limit);
      EXPECT_EQ(stopped.values.size(), problem.lower.size());
    }
  }
}

}  // namespace
}  // namespace bw::lp
