// Convex models that defeat plain SQP or plain outer approximation, one of each kind.
#include <array>

#include "bb/minlp/proved_optimum.hpp"
#include "core/numerics.hpp"

namespace bw {
namespace {

// Maximises a·x + b·y over the whole x, y ≥ 0 with row(x, y) ≤ side, which must keep them below 1000.
template <class Row>
void expect_as_enumerated(double a, double b, Row row, double side) {
  Model model;
  const Variable x = model.add_integer("x");
  const Variable y = model.add_integer("y");
  const Expression body = row(x, y);
  model.add_constraint(body <= side);
  model.maximize(a * x + b * y);
  double best = 0;
  std::array<double, 2> point = {0, 1000};
  for (; point[1] >= 0; ++point[0]) {
    while (point[1] >= 0 && !(value_at(body, point) <= side)) --point[1];
    if (point[1] >= 0) best = std::max(best, a * point[0] + b * point[1]);
  }
  expect_proved(model, best);
  expect_proved(model, best, {.threads = 1, .minlp_method = MinlpMethod::branch_and_bound});
}

TEST(Verdicts, AnEllipseBoundsItsIntegers) {
  expect_as_enumerated(
      2, 3, [](Variable x, Variable y) { return 3 * x * x + 5 * y * y; }, 30000);
}

TEST(Verdicts, SteepRowsKeepTheirOptimum) {
  expect_as_enumerated(
      2, 3, [](Variable x, Variable y) { return 2 * pow(x, 4) + pow(y, 4); }, 7e10);
  expect_as_enumerated(
      4, 3, [](Variable x, Variable y) { return exp(x) + 2 * exp(y); }, 3e10);
}

TEST(Verdicts, AProductOfPowersLeavesTheOrigin) {
  Model model;
  const Variable x = model.add_continuous("x");
  const Variable y = model.add_continuous("y");
  model.add_constraint(x + y <= 6);
  model.maximize(pow(x, 0.2) * pow(y, 0.4));
  expect_proved(model, std::pow(2, 0.2) * std::pow(4, 0.4));

  Model least = model;
  least.set_constraint_bounds(0, -infinity, infinity);
  least.add_constraint(pow(x, 0.2) * pow(y, 0.4) >= std::pow(2, 0.2) * std::pow(4, 0.4));
  least.minimize(x + y);
  expect_proved(least, 6);
}

TEST(Verdicts, ADomainFarFromTheStartIsFound) {
  Model model;
  const Variable x = model.add_continuous("x");
  const Variable y = model.add_continuous("y");
  model.add_constraint(x + y <= 540);
  model.maximize(3 * log(x - 300) + log(y - 200));
  expect_proved(model, 3 * std::log(30) + std::log(10));
}

// The plant earns 6√x − x, at most 9, if it is open.
TEST(Verdicts, ARootBehindASwitchEarnsNothingWhenOff) {
  for (const double charge : {8, 10}) {
    Model model;
    const Variable x = model.add_continuous("x", 0, 25);
    const Variable open = model.add_binary("open");
    model.add_constraint(x <= 25 * open);
    model.maximize(2 + 6 * sqrt(x) - x - charge * open);
    expect_proved(model, charge < 9 ? 3 : 2);
  }
}

TEST(Verdicts, ASumOfDistancesMayBeLeastAtAnApex) {
  Model model;
  const Variable x = model.add_continuous("x", -infinity);
  const Variable y = model.add_continuous("y", -infinity);
  const auto distance = [&](double a, double b) { return sqrt(square(x - a) + square(y - b)); };
  model.minimize(3 * distance(1, 2) + distance(4, 6) + distance(-4, 14));
  expect_proved(model, 18);
}

// Five of 20 assets, with a limit on the variance.
Model portfolio(int seed) {
  constexpr int assets = 20;
  Random random(seed);
  Model model;
  std::array<Expression, 4> factors;
  Expression variance;
  Expression gain;
  Expression invested;
  Expression held;
  for (int j = 0; j < assets; ++j) {
    const Variable weight = model.add_continuous("");
    const Variable is_held = model.add_binary("");
    model.add_constraint(weight <= is_held);
    for (Expression& factor : factors) factor += random.uniform(-0.17, 0.17) * weight;
    variance += random.uniform(0.01, 0.04) * weight * weight;
    gain += random.uniform(0.02, 0.12) * weight;
    invested += weight;
    held += is_held;
  }
  for (const Expression& factor : factors) variance += factor * factor;
  model.add_constraint(invested == 1);
  model.add_constraint(held <= 5);
  model.add_constraint(variance <= 0.01);
  model.maximize(gain);
  return model;
}

TEST(Verdicts, ARiskLimitIsProvedInEveryFormulation) {
  for (int seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = portfolio(seed);
    const Result by_sqp =
        solve(model, {.threads = 1, .gap = 1e-8, .minlp_method = MinlpMethod::branch_and_bound});
    const double optimum = by_sqp.objective.value_or(infinity);
    expect_proved(model, optimum);
    expect_proved(model, optimum, {.threads = 1, .extended_formulation = false});
    expect_proved(model, optimum, {.threads = 1, .feasibility_tolerance = 1e-9});
  }
}

TEST(Verdicts, UnboundedComesWithAPointAndARay) {
  for (const VariableType type : {VariableType::continuous, VariableType::integer}) {
    Model model;
    const Variable x = model.add_variable({"x", -infinity, infinity, type});
    const Variable y = model.add_variable({"y", -infinity, infinity, type});
    model.add_constraint(square(x - 3) <= y);
    model.maximize(y);
    const Result result = solve(model, {.threads = 1});
    ASSERT_EQ(result.status, Status::unbounded) << result.detail;
    EXPECT_LE(check(model, point_of(result)).violation, 1e-7);
    ASSERT_EQ(result.ray.size(), 2);
    EXPECT_EQ(result.ray[0], 0);
    EXPECT_GT(result.ray[1], 0);
  }
}

TEST(Verdicts, TheCurvatureAtTheEdgeOfADomainExcusesNoSlopeAlongIt) {
  Model model;
  const Variable x = model.add_integer("x", -infinity);
  const Variable y = model.add_integer("y", -infinity);
  model.add_constraint(-x - log(y - x + 4) <= 1);
  model.maximize(x);
  for (const MinlpMethod method : {MinlpMethod::automatic, MinlpMethod::branch_and_bound})
    EXPECT_EQ(solve(model, {.threads = 1, .minlp_method = method}).status, Status::unbounded);
}

TEST(Verdicts, DomainsThatMeetInOnePointAreNotEmpty) {
  Model model;
  const Variable x = model.add_continuous("x");
  const Variable y = model.add_continuous("y", -infinity);
  model.add_constraint(log(6.250244140625 - pow(y - x + 0.25, 2)) >= -8.317766166719343);
  const Expression room = 3.515625 - 2 * x;
  model.add_constraint(room * log(room) + pow(x + y - 5.75, 1.5) -
                           log(3.062744140625 - pow(2 * y - 9.75, 2)) <=
                       8.345311454727266);
  model.add_constraint(log(7.8125 - pow(y - 2 * x + 2.25, 2)) - pow(0.5 * y - 3 * x + 3.25, 1.5) -
                           pow(12 - 3 * y, 1.5) >=
                       -1.4101573047310896);
  model.add_constraint(x + 3 * y == 13.75);
  model.add_constraint(pow(x - 126.75, 2) + pow(y - 129, 2) <= 1e6);
  model.maximize(3 * y - 1.4087373534436485 * x + 0.25 * sqrt(2 * x - 3.484375) - 4 * pow(x, -0.2));
  const PointCheck only = check(model, std::array{1.75, 4.0});
  ASSERT_LE(only.violation, 1e-12);
  const Result result = solve(model);
  EXPECT_NE(result.status, Status::infeasible);
  EXPECT_GE(result.bound.value_or(infinity), only.objective - 1e-6);
}

TEST(Verdicts, ARayMovesTheOneTermThatFallsWithoutEnd) {
  Model model;
  const Variable x = model.add_integer("x", -infinity);
  const Variable y = model.add_continuous("y", -infinity);
  const Variable u = model.add_integer("u", -infinity);
  const Variable v = model.add_integer("v", -infinity);
  model.add_constraint(pow(0.5 * u - 0.5 * x + 1.5, 1.5) <= 1);
  model.maximize(sqrt(x + 1) -
                 log(exp(1 - 2 * u - 2 * v) + exp(u - x + 4) + exp(2 * y - 2 * x - 2 * v + 18)));
  const Result result = solve(model, {.threads = 1});
  ASSERT_EQ(result.status, Status::unbounded);
  EXPECT_GT(result.ray.at(x.index), 0);
}

TEST(Verdicts, ARayWithoutAWholePointIsInfeasible) {
  Model model;
  const Variable x = model.add_integer("x", -infinity);
  const Variable y = model.add_continuous("y");
  model.add_constraint(square(x - 0.5) + exp(-y) <= 0.2);
  model.maximize(y);
  EXPECT_EQ(solve(model, {.threads = 1}).status, Status::infeasible);
}

TEST(Verdicts, LinearRowsHoldToTheLinearTolerance) {
  Model model;
  const Variable x = model.add_continuous("x");
  const Variable y = model.add_continuous("y");
  model.add_constraint(x + y >= 1.00001);
  model.add_constraint(x + y <= 1);
  model.add_constraint(x * x + y * y <= 4);
  model.minimize(x + y);
  EXPECT_EQ(solve(model).status, Status::infeasible);
  expect_proved(model, 1, {.feasibility_tolerance = 1e-3, .gap = 1e-4});
}

// The gradient is below 10⁻⁸ at the start, and the optimum is far away.
TEST(Verdicts, ASmallGradientIsNoProof) {
  Model model;
  const Variable x = model.add_continuous("x", 1e9, 1e12);
  model.minimize(-log(x));
  expect_proved(model, -std::log(1e12));
}

}  // namespace
}  // namespace bw
