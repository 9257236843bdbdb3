// abs, min and max, which are rewritten as rows.
#include "bb/minlp/proved_optimum.hpp"
#include "branchwork/nlp.hpp"
#include "core/numerics.hpp"

namespace bw {
namespace {

Model two_residuals() {
  Model model;
  const Variable x = model.add_continuous("x", -10, 10);
  const Variable y = model.add_continuous("y", -10, 10);
  model.minimize(max(abs(2 * x + 3 * y), abs(2 * x + 2 * y - 4)));
  return model;
}

TEST(Kinks, AStallIsNoOptimum) {
  expect_proved(two_residuals(), 0);

  Model model = two_residuals();
  const Variable x{0};
  const Variable y{1};
  model.minimize(abs(3 * x + y - 5) + abs(x + 2 * y + 4) + abs(-2 * x - y - 5) + abs(-2 * x - 3 * y - 2) +
                 abs(y));
  expect_proved(model, 82.0 / 7);
}

TEST(Kinks, CuttingPlanesGoOnWhereNothingIsRewritten) {
  const Result result = solve_nlp(two_residuals(), {}, {.convex = true});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.objective.value_or(infinity), 0, 1e-7);
  EXPECT_NEAR(result.bound.value_or(infinity), 0, 1e-7);
}

TEST(Kinks, AFitByAbsoluteValuesAgreesWithItsLinearProgram) {
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Model kinked;
    for (int j = 0; j < 3; ++j) kinked.add_continuous("", -infinity);
    Model linear = kinked;
    Expression total;
    Expression total_of_slacks;
    for (int i = 0; i < 12; ++i) {
      Expression residual = random.uniform(-5, 5);
      for (int j = 0; j < 3; ++j) residual += random.uniform(-2, 2) * Variable{j};
      total += abs(residual);
      const Variable above = linear.add_continuous("");
      const Variable below = linear.add_continuous("");
      linear.add_constraint(residual == above - below);
      total_of_slacks += above + below;
    }
    kinked.minimize(total);
    linear.minimize(total_of_slacks);
    expect_proved(kinked, solve(linear).objective.value_or(infinity));
  }
}

TEST(Kinks, InARowTheyKeepItsMultiplier) {
  Model model;
  const Variable x = model.add_continuous("x", -5, 5);
  const Variable y = model.add_continuous("y", -5, 5);
  model.add_constraint(abs(x) + abs(y) <= 3);
  model.minimize(x + 4 * y);
  const Result result = expect_proved(model, -12);
  EXPECT_NEAR(result.constraints.at(0).multiplier, -4, 1e-9);
}

// The farthest whole point of a diamond from (1, 0) in the 1-norm is (−4, 0) or one beside it.
Model farthest_in_a_diamond() {
  Model model;
  const Variable x = model.add_integer("x", -infinity);
  const Variable y = model.add_integer("y", -infinity);
  model.add_constraint(abs(x) + abs(y) <= 4.5);
  model.maximize(abs(x - 1) + abs(y));
  return model;
}

TEST(Kinks, ThoseThatAreNotConvexGetBinaries) {
  expect_proved(farthest_in_a_diamond(), 5);

  Model model;
  const Variable x = model.add_continuous("x", -1, 3);
  model.add_constraint(abs(x) >= 2);
  model.minimize(min(x, 10 - 3 * x));
  expect_proved(model, 1);
}

TEST(Kinks, CallbacksSeeOnlyTheirOwnVariables) {
  const Model model = farthest_in_a_diamond();
  Callbacks callbacks;
  int incumbents = 0;
  callbacks.on_incumbent = [&](const PointView& found) {
    ++incumbents;
    EXPECT_DOUBLE_EQ(check(model, found.values).objective, found.objective);
  };
  callbacks.lazy_constraints = [](std::span<const double> x) {
    EXPECT_EQ(x.size(), 2);
    return x[0] < 1.5 ? std::vector<Constraint>{Variable{0} >= 2} : std::vector<Constraint>();
  };
  expect_proved(model, 3, {.threads = 1}, callbacks);
  EXPECT_GT(incumbents, 0);
}

}  // namespace
}  // namespace bw
