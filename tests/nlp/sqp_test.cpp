#include <gmock/gmock.h>

#include <cmath>

#include "branchwork/nlp.hpp"

namespace bw {
namespace {

class SqpTest : public ::testing::Test {
 protected:
  Variable free(double start) { return model.add_variable({.lower = -infinity, .start = start}); }
  Result solve(const Options& options = {}) const { return solve_nlp(model, {}, options); }

  void make_problem_71() {
    std::vector<Variable> x;
    for (const double start : {1, 5, 5, 1})
      x.push_back(model.add_variable({.lower = 1, .upper = 5, .start = start}));
    model.minimize(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]);
    model.add_constraint(x[0] * x[1] * x[2] * x[3] >= 25);
    model.add_constraint(x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] == 40);
  }

  Model model;
};

TEST_F(SqpTest, SolvesProblem71WithEveryHessianAndLineSearch) {
  make_problem_71();
  for (const HessianKind hessian : {HessianKind::exact, HessianKind::bfgs, HessianKind::limited_memory}) {
    for (const double tolerance : {0.9, 0.01}) {
      const Result result = solve({.hessian = hessian, .line_search_tolerance = tolerance});
      ASSERT_EQ(result.status, Status::locally_optimal);
      EXPECT_NEAR(*result.objective, 17.0140173, 1e-6);
      EXPECT_NEAR(result.constraints[0].multiplier, 0.5522937, 1e-5);
      EXPECT_EQ(result.variables[0].state, State::lower);
    }
  }
}

// The Lagrangian of problem 7 bends downwards on the way, which damping alone turns into ever longer steps.
TEST_F(SqpTest, BfgsCopesWithNegativeCurvature) {
  const Variable x = free(2);
  const Variable y = free(2);
  model.minimize(log(1 + x * x) - y);
  model.add_constraint(square(1 + x * x) + y * y == 4);
  for (const HessianKind hessian : {HessianKind::bfgs, HessianKind::limited_memory}) {
    EXPECT_NEAR(solve({.hessian = hessian}).objective.value(), -std::sqrt(3.0), 1e-7);
  }
}

TEST_F(SqpTest, LeavesAStartWhereTheRowsHaveNoSlope) {
  const Variable x = free(0);
  model.minimize(x * x);
  model.add_constraint(pow(x, 4) >= 1);
  EXPECT_NEAR(solve().objective.value(), 1, 1e-7);
}

// Problem 33. Its first Hessians are singular, and the shifts that mend them must not grow from step to step.
TEST_F(SqpTest, ShiftsDoNotPileUp) {
  const Variable x = model.add_continuous("x");
  const Variable y = model.add_continuous("y");
  const Variable z = model.add_variable({.upper = 5, .start = 3});
  model.minimize((x - 1) * (x - 2) * (x - 3) + z);
  model.add_constraint(z * z >= x * x + y * y);
  model.add_constraint(x * x + y * y + z * z >= 4);
  EXPECT_NEAR(solve({.hessian = HessianKind::exact}).objective.value(), std::sqrt(2.0) - 6, 1e-7);
}

TEST_F(SqpTest, APoleIsNoOptimum) {
  const Variable x = free(1);
  const Variable y = free(1);
  model.minimize(square(x - 2) + square(y - 1) + 0.04 / (1 - 0.25 * x * x - y * y));
  for (int seed = 0; seed < 5; ++seed) {
    const Result result = solve({.seed = seed, .multistart = 16});
    EXPECT_TRUE(result.status != Status::locally_optimal || *result.objective > -1) << seed;
  }
}

TEST_F(SqpTest, SolvesALargeSparseProblem) {
  Expression sum;
  for (int k = 0; k < 500; ++k) {
    const Variable x = free(-1.2);
    sum += 100 * square(free(1) - x * x) + square(1 - x);
  }
  model.minimize(sum);
  for (const HessianKind hessian : {HessianKind::exact, HessianKind::limited_memory}) {
    const Result result = solve({.hessian = hessian});
    ASSERT_EQ(result.status, Status::locally_optimal);
    EXPECT_NEAR(*result.objective, 0, 1e-8);
  }
}

TEST_F(SqpTest, FindsAFeasiblePointWithoutAnObjective) {
  const Variable x = free(3);
  const Variable y = free(1);
  model.add_constraint(x * x + y * y == 2);
  model.add_constraint(exp(x - 1) + pow(y, 3) == 2);
  const Result result = solve();
  ASSERT_EQ(result.status, Status::locally_optimal);
  EXPECT_LT(check(model, std::array{result.variables[0].value, result.variables[1].value}).violation, 1e-7);
}

TEST_F(SqpTest, EndsAtTheLeastViolationOfNonlinearRows) {
  const Variable x = free(5);
  const Variable y = free(-2);
  model.minimize(x);
  model.add_constraint(x * x + y * y <= 1);
  model.add_constraint(x + y >= 4);
  const Result result = solve();
  EXPECT_EQ(result.status, Status::locally_infeasible);
  EXPECT_FALSE(result.objective);
  EXPECT_NEAR(result.constraints.at(0).value, 8, 1e-6);
  EXPECT_EQ(result.constraints[0].state, State::above);
  EXPECT_EQ(solve({.convex = true}).status, Status::infeasible);
}

TEST_F(SqpTest, InfeasibleLinearRowsAreAProofAndShowTheLeastViolation) {
  const Variable x = model.add_continuous("x", 0, 1);
  model.minimize(sin(x));
  model.add_constraint(2 * x >= 3);
  const Result result = solve();
  EXPECT_EQ(result.status, Status::infeasible);
  EXPECT_NEAR(result.constraints.at(0).value, 2, 1e-9);
}

TEST_F(SqpTest, RecognisesUnboundedProblems) {
  const Variable x = free(1);
  const Variable y = free(1);
  model.add_constraint(y >= x * x);
  for (const Expression& objective : {-pow(y, 3), exp(x) - y}) {
    model.minimize(objective);
    EXPECT_EQ(solve().status, Status::unbounded);
  }
}

TEST_F(SqpTest, LeavesASaddlePointAtTheStart) {
  const Variable x = free(0);
  const Variable y = free(0);
  model.minimize(x * x + pow(y, 4) - 2 * y * y);
  EXPECT_NEAR(solve().objective.value(), -1, 1e-9);
}

TEST_F(SqpTest, CopesWithAnInfiniteSlopeAtABound) {
  const Variable x = model.add_continuous("x", 0, 4);
  model.maximize(pow(x, 0.6) - 0.6 * x);
  EXPECT_NEAR(solve().variables.at(0).value, 1, 1e-6);
  model.set_start(x, 1);
  model.minimize(pow(x, 0.6));
  const Result result = solve();
  EXPECT_EQ(result.status, Status::locally_optimal);
  EXPECT_NEAR(*result.objective, 0, 1e-6);
}

TEST_F(SqpTest, SolvesWithDependentEqualities) {
  const Variable x = free(2);
  const Variable y = free(0.5);
  model.minimize(x + y);
  model.add_constraint(x * x + y * y == 2);
  model.add_constraint(3 * x * x + 3 * y * y == 6);
  EXPECT_NEAR(solve().objective.value(), -2, 1e-7);
}

TEST_F(SqpTest, FurtherStartsFindTheBetterWell) {
  const Variable x = free(1);
  model.minimize(square(x * x - 1) + 0.3 * x);
  EXPECT_GT(solve().variables.at(0).value, 0);
  EXPECT_LT(solve({.multistart = 16}).variables.at(0).value, 0);
}

TEST_F(SqpTest, KeepsToItsLimits) {
  make_problem_71();
  const Result cut_short = solve({.major_iteration_limit = 1});
  EXPECT_EQ(cut_short.status, Status::iteration_limit);
  EXPECT_FALSE(cut_short.objective);
  const Result mended = solve({.major_iteration_limit = 1, .feasible_exit = true});
  EXPECT_EQ(mended.status, Status::iteration_limit);
  EXPECT_GT(mended.objective.value(), 17);
  EXPECT_EQ(solve({.time_limit = 0}).status, Status::time_limit);
  EXPECT_EQ(solve({.iteration_limit = 1}).status, Status::iteration_limit);
  const Result crept = solve({.major_iteration_limit = 1, .major_step_limit = 1e-3});
  EXPECT_NEAR(crept.variables.at(1).value, 5, 6.1e-3);
}

TEST_F(SqpTest, LogsMajorAndMinorIterations) {
  make_problem_71();
  std::string log;
  const Monitor monitor{.log = [&](std::string_view line) { log += line; }};
  solve_nlp(model, {}, {}, monitor);
  EXPECT_THAT(log, ::testing::HasSubstr("violation"));
  EXPECT_THAT(log, ::testing::Not(::testing::HasSubstr("working set")));
  solve_nlp(model, {}, {.log_level = 4}, monitor);
  EXPECT_THAT(log, ::testing::HasSubstr("working set"));
}

}  // namespace
}  // namespace bw
