// Models whose data span so many digits that a tolerance, once multiplied, would change the answer.
#include <gtest/gtest.h>

#include "branchwork/solve.hpp"

namespace bw::testing {
namespace {

class WideData : public ::testing::TestWithParam<int> {
 protected:
  Options options() const {
    Options options{.threads = 1, .presolve = GetParam() % 2 == 0};
    if (GetParam() >= 2) options.heuristic_effort = 0;
    return options;
  }
  Result expect_value(double optimum, const Callbacks& callbacks = {}) const {
    Result result = solve(model_, options(), callbacks);
    EXPECT_EQ(to_string(result.status), "optimal") << result.detail;
    const double gap = 1e-6 * std::max(1.0, std::abs(optimum));
    EXPECT_NEAR(result.objective.value_or(NAN), optimum, gap);
    EXPECT_NEAR(result.bound.value_or(NAN), optimum, 1.01 * gap);
    return result;
  }
  void expect_infeasible() const { EXPECT_EQ(to_string(solve(model_, options()).status), "infeasible"); }

  // Three workers and three tasks; the pairs on the diagonal are forbidden by their cost.
  void assign(VariableType type) {
    const double cost[3][3] = {{1e16, 7, 3}, {2, 1e16, 9}, {8, 4, 1e16}};
    Expression objective;
    std::array<Expression, 6> lines;
    for (int k = 0; k < 9; ++k) {
      const Variable x = model_.add_variable({"", 0, infinity, type});
      objective += cost[k / 3][k % 3] * x;
      lines[k / 3] += x;
      lines[3 + k % 3] += x;
    }
    for (const Expression& line : lines) model_.add_constraint(line == 1);
    model_.minimize(objective);
  }

  Model model_;
};

TEST_P(WideData, ForbiddingCostsDoNotHideTheOthers) {
  assign(VariableType::integer);
  expect_value(9);
}

TEST_P(WideData, ForbiddingCostsDoNotHideTheOthersInAnLp) {
  assign(VariableType::continuous);
  expect_value(9);
}

// As doubles, 0.1 + 0.2 exceeds 0.3 by 5.6e-17, for which the penalty would charge 0.56.
TEST_P(WideData, APenaltyDoesNotChargeForTheRoundingOfData) {
  const Variable a = model_.add_binary("a");
  const Variable b = model_.add_binary("b");
  const Variable c = model_.add_binary("c");
  const Variable over = model_.add_continuous("over");
  model_.add_constraint(0.1 * a + 0.2 * b + 0.25 * c - over <= 0.3);
  model_.minimize(1e16 * over - a - b - 1.9 * c);
  expect_value(-2);
}

TEST_P(WideData, HeavyItemsFitExactlyOrNotAtAll) {
  const Variable a = model_.add_binary("a");
  const Variable b = model_.add_binary("b");
  const Variable c = model_.add_binary("c");
  const int row =
      model_.add_constraint(81234567890123 * a + 52345678901231 * b + 43456789012343 * c <= 133580246791354);
  model_.maximize(7 * a + 5 * b + 3 * c);
  expect_value(12);
  model_.set_constraint_bounds(row, -infinity, 133580246791353);
  expect_value(10);
}

TEST_P(WideData, ALargeSideIsNotMissedByOneOrByACent) {
  for (const double unit : {1, 100}) {
    for (const double miss : {0, 1}) {
      model_ = {};
      const Variable u = model_.add_integer("u");
      const Variable v = model_.add_integer("v");
      const double at_u = 41234567891;
      const double at_v = 73456789013;
      model_.add_constraint(17 / unit * u + 53 / unit * v == (17 * at_u + 53 * at_v + miss) / unit);
      model_.add_constraint(67 / unit * u + 29 / unit * v == (67 * at_u + 29 * at_v) / unit);
      model_.minimize(u + v);
      if (miss == 0) expect_value(at_u + at_v);
      if (miss != 0) expect_infeasible();
    }
  }
}

TEST_P(WideData, LargeIntegersSatisfyASmallSideExactly) {
  const Variable x = model_.add_integer("x", 0, 1e12);
  const Variable y = model_.add_integer("y", 0, 4e11);
  model_.add_constraint(3000 * y - 1999 * x == 7);
  model_.maximize(x);
  const Result result = expect_value(600300148007);
  ASSERT_EQ(result.variables.size(), 2);
  EXPECT_EQ(3000 * std::llround(result.variables[1].value) - 1999 * std::llround(result.variables[0].value),
            7);
  EXPECT_EQ(check(model_, std::vector{600300148010.0, 399999998624.0}).worst, "constraint c0");
}

TEST_P(WideData, NearlyParallelRowsMeetWhereTheyDo) {
  const Variable k = model_.add_integer("k", 0, 20);
  const Variable x = model_.add_continuous("x", 0, 100);
  const Variable y = model_.add_continuous("y", 0, 900);
  const double tilt = 0x1p-27;
  model_.add_constraint(3 * k + 7 * x == 3 * 6 + 7 * 11);
  model_.add_constraint((6 + tilt) * k + 14 * x >= (6 + tilt) * 6 + 14 * 11);
  model_.add_constraint(5 * y - 3 * x + k == 5 * 400 - 3 * 11 + 6);
  model_.add_constraint((5 + tilt) * y - (3 + 0x1p-18) * x + k == (5 + tilt) * 400 - (3 + 0x1p-18) * 11 + 6);
  model_.minimize(k + y);
  expect_value(406);
}

TEST_P(WideData, ARowMayHoldAnEarlierObjectiveAtItsOptimum) {
  const Variable x = model_.add_continuous("x");
  const Variable y = model_.add_continuous("y");
  const Variable z = model_.add_continuous("z", 0, 7e7);
  model_.add_constraint(0.37 * x + 1.9 * y + 0.3 * z <= 3e8);
  model_.add_constraint(2.3 * x + 0.41 * y <= 2e8);
  const Expression first = 7.1e-7 * x + 9.3e-7 * y + 8.9e-7 * z;
  model_.maximize(first);
  const Result before = solve(model_, options());
  model_.add_constraint(first >= before.objective.value() * (1 + 1e-15));
  model_.minimize(x + z);
  expect_value(before.variables[0].value + 7e7);
}

TEST_P(WideData, ARowOfTinyEntriesStillHolds) {
  const Variable x = model_.add_integer("x", 0, 9);
  const Variable y = model_.add_continuous("y", 0, 9);
  model_.add_constraint(2e-9 * x + 3e-9 * y >= 7e-9);
  model_.minimize(x + 2 * y);
  expect_value(3 + 2.0 / 3);
  model_.set_type(x, VariableType::continuous);
  expect_value(3.5);
}

TEST_P(WideData, ADefiniteHessianInMixedUnitsIsBounded) {
  const Expression a = 1e5 * model_.add_continuous("a", -infinity);
  const Expression b = model_.add_continuous("b", -infinity);
  const Expression c = 1e-6 * model_.add_continuous("c", -infinity);
  model_.minimize((a + b - 3) * (a + b - 3) + (b - c) * (b - c) + (a + b + c) * (a + b + c) - 8 * c);
  expect_value(-8);
}

TEST_P(WideData, LazyRowsEndARay) {
  const Variable k = model_.add_integer("k", 0, 4);
  const Variable t = model_.add_continuous("t", -infinity);
  model_.minimize(t + 2 * k);
  Callbacks callbacks;
  callbacks.lazy_constraints = [&](std::span<const double> x) {
    return x[1] + 3 * x[0] < -5000 - 1e-6 ? std::vector{t + 3 * k >= -5000} : std::vector<Constraint>{};
  };
  expect_value(-5004, callbacks);

  callbacks.lazy_constraints = [&](std::span<const double> x) {
    return x[0] < 1 ? std::vector{k >= 1} : std::vector<Constraint>{};
  };
  const Result result = solve(model_, options(), callbacks);
  ASSERT_EQ(result.status, Status::unbounded);
  EXPECT_GE(result.variables[0].value, 1);
  ASSERT_EQ(result.ray.size(), 2);
  EXPECT_LT(result.ray[1], 0);
}

TEST_P(WideData, AnUnboundedIntegerModelHasARayOverAllItsVariables) {
  const Variable k = model_.add_integer("k");
  const Variable x = model_.add_continuous("x");
  model_.add_constraint(x - 3 * k == 1);
  model_.maximize(x);
  const Result result = solve(model_, options());
  ASSERT_EQ(result.status, Status::unbounded);
  ASSERT_EQ(result.ray.size(), 2);
  EXPECT_GT(result.ray[0], 0);
  EXPECT_DOUBLE_EQ(result.ray[1], 3 * result.ray[0]);
}

INSTANTIATE_TEST_SUITE_P(PresolveAndHeuristics, WideData, ::testing::Range(0, 4));

}  // namespace
}  // namespace bw::testing
