// The classic worked examples of integer programming codes, with their states and multipliers.
#include <gmock/gmock.h>

#include <array>

#include "bb/mip/random_models.hpp"

namespace bw::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Pointwise;

Model two_integers() {
  Model model;
  const Variable x = model.add_integer("x");
  const Variable y = model.add_integer("y");
  model.add_constraint(2 * x + 5 * y <= 15);
  model.add_constraint(2 * x - 2 * y <= 5);
  model.add_constraint(3 * x + 2 * y >= 5);
  model.maximize(3 * x + 4 * y);
  return model;
}

constexpr std::array<double, 6> prices = {3, 24, 13, 9, 20, 19};

Model diet(double energy) {
  constexpr std::array<double, 6> servings = {4, 3, 2, 8, 2, 2};
  constexpr std::array<std::array<double, 6>, 3> content = {
      {{110, 205, 160, 160, 420, 260}, {4, 32, 13, 8, 4, 14}, {2, 12, 54, 285, 22, 80}}};
  const std::array<double, 3> needs = {energy, 55, 800};
  Model model;
  Expression cost;
  for (int j = 0; j < 6; ++j) cost += prices[j] * model.add_integer("", 0, servings[j]);
  for (int i = 0; i < 3; ++i) {
    Expression intake;
    for (int j = 0; j < 6; ++j) intake += content[i][j] * Variable{j};
    model.add_constraint(intake >= needs[i]);
  }
  model.minimize(cost);
  return model;
}

TEST(Specification, TwoIntegers) {
  for (const RelaxationKind kind : {RelaxationKind::dense, RelaxationKind::sparse}) {
    const Result result = solve(two_integers(), {.relaxation = kind});
    expect_optimum(two_integers(), result, {14});
    EXPECT_THAT(values_of(result), ElementsAre(2, 2));
    EXPECT_NEAR(result.variables[0].multiplier, 3, 1e-9);
    EXPECT_NEAR(result.variables[1].multiplier, 4, 1e-9);
    constexpr std::array activities = {14, 0, 10};
    for (int i = 0; i < 3; ++i) {
      EXPECT_EQ(result.constraints[i].value, activities[i]);
      EXPECT_EQ(result.constraints[i].state, State::free);
      EXPECT_EQ(result.constraints[i].multiplier, 0);
    }
  }
}

TEST(Specification, TwoIntegersNodeByNode) {
  Options options{.threads = 1,
                  .presolve = false,
                  .node_selection = NodeSelection::depth_first,
                  .branching = Branching::first_fractional,
                  .branch_direction = BranchDirection::down};
  options.propagation = options.reduced_cost_fixing = options.integral_objective = false;
  options.cut_effort = options.heuristic_effort = 0;
  std::vector<NodeReport> nodes;
  std::vector<double> incumbents;
  double root = 0;
  solve(two_integers(), options,
        {.on_root = [&](const PointView& point) { root = point.objective; },
         .on_node = [&](const NodeReport& node) { nodes.push_back(node); },
         .on_incumbent = [&](const PointView& point) { incumbents.push_back(point.objective); }});
  EXPECT_NEAR(root, 17.5, 1e-9);
  EXPECT_THAT(incumbents, ElementsAre(13, 14));
  ASSERT_GE(nodes.size(), 6);
  std::vector<double> objectives;
  objectives.reserve(6);
  for (int k = 0; k < 6; ++k) objectives.push_back(nodes[k].objective.value());
  EXPECT_THAT(objectives, Pointwise(DoubleNear(1e-9), {17.5, 16.2, 13.0, 15.5, 14.8, 14.0}));
  EXPECT_EQ(nodes[1].parent, 1);
  EXPECT_EQ(nodes[1].variable.value().index, 0);
  EXPECT_NEAR(nodes[1].value_before, 55.0 / 14, 1e-9);
  EXPECT_EQ(nodes[1].upper, 3);
  EXPECT_EQ(nodes[2].outcome, NodeOutcome::solution);
  EXPECT_EQ(nodes[5].depth, 4);
}

TEST(Specification, Diet) {
  const Result result = solve(diet(2000));
  expect_optimum(diet(2000), result, {97});
  EXPECT_THAT(values_of(result), ElementsAre(4, 0, 0, 5, 2, 0));
  for (int j = 0; j < 6; ++j) EXPECT_NEAR(result.variables[j].multiplier, prices[j], 1e-9);
  EXPECT_EQ(result.constraints[0].value, 2080);
  EXPECT_EQ(result.constraints[2].state, State::free);
  expect_optimum(diet(1970), solve(diet(1970)), {94});
}

TEST(Specification, DietNearestToTheRelaxedOne) {
  constexpr std::array<double, 6> relaxed = {4, 0, 0, 4.3125, 2, 0};
  Model model = diet(1970);
  Expression distance;
  for (int j = 0; j < 6; ++j) distance += Variable{j} * Variable{j} - 2 * relaxed[j] * Variable{j};
  model.minimize(distance);
  expect_optimum(model, solve(model), {-38.125});
}

}  // namespace
}  // namespace bw::testing
