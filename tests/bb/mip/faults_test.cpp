// Kinds of model on which solvers are known to go wrong, with presolve on and off.
#include <gtest/gtest.h>

#include "bb/mip/random_models.hpp"
#include "core/numerics.hpp"
#include "scratch_folder.hpp"

namespace bw::testing {
namespace {

class Fault : public ::testing::TestWithParam<int> {
 protected:
  Result solved() const {
    Options options{.presolve = GetParam() == 0, .node_limit = 10000};
    if (GetParam() == 2) options.relaxation = RelaxationKind::dense;
    options.propagation = GetParam() != 3;
    return solve(model_, options);
  }
  void expect(double optimum) const { expect_optimum(model_, solved(), {optimum}); }
  void expect(Status status) const { EXPECT_EQ(to_string(solved().status), to_string(status)); }

  Model model_;
};

// Along x = y/3 the square is zero, and far out it is the small difference of huge terms.
TEST_P(Fault, APointFarAlongAFlatRayIsNotReturned) {
  const Variable x = model_.add_continuous("x", -infinity);
  const Variable y = model_.add_continuous("y", -infinity);
  model_.minimize(6 * y + 0.5 * (3 * x - y) * (3 * x - y));
  for (const std::int64_t limit : {10, 1000}) {
    const Result result =
        solve(model_,
              {.iteration_limit = limit, .presolve = GetParam() == 0, .relaxation = RelaxationKind::sparse});
    EXPECT_EQ(result.status, limit == 10 ? Status::iteration_limit : Status::unbounded);
    for (const Entry& entry : result.variables) EXPECT_LT(std::abs(entry.value), 1e10);
  }
}

TEST_P(Fault, BigMDoesNotLeak) {
  const Variable open = model_.add_binary("open");
  const Variable flow = model_.add_continuous("flow");
  model_.add_constraint(flow <= 1e8 * open);
  model_.add_constraint(flow >= 2);
  model_.minimize(30 * open + flow);
  expect(32);
  EXPECT_EQ(solved().variables[0].value, 1);
}

TEST_P(Fault, UnboundedOrInfeasibleIsDecided) {
  const Variable ray = model_.add_continuous("ray");
  const Variable a = model_.add_integer("a", 0, 3);
  const Variable b = model_.add_integer("b", 0, 3);
  const int row = model_.add_constraint(3 * a + 5 * b == 8);
  model_.add_constraint(ray >= a);
  model_.maximize(ray);
  expect(Status::unbounded);
  model_.set_constraint_bounds(row, 7, 7);
  expect(Status::infeasible);
}

TEST_P(Fault, FractionalBoundsRoundInward) {
  const Variable x = model_.add_integer("x", -2.5, 3.7);
  model_.maximize(x);
  expect(3);
  model_.set_bounds(x, 0.2, 0.8);
  expect(Status::infeasible);
}

TEST_P(Fault, EmptyRows) {
  const Variable x = model_.add_integer("x", 1, 4);
  model_.minimize(x);
  const int row = model_.add_constraint(0 * x <= 1);
  expect(1);
  model_.set_constraint_bounds(row, 1, 2);
  expect(Status::infeasible);
}

TEST_P(Fault, NonconvexBinariesAreSolvedExactly) {
  Random random(GetParam());
  Expression objective;
  for (int j = 0; j < 8; ++j) {
    const Variable x = model_.add_binary("");
    for (int k = 0; k <= j; ++k) objective += random.between(-9, 9) * x * Variable{k};
  }
  model_.minimize(objective);
  expect(enumerate(model_)[0]);
}

TEST_P(Fault, OtherNonconvexModelsClaimNoBound) {
  const Variable x = model_.add_continuous("x", -1, 2);
  const Variable k = model_.add_integer("k", 0, 3);
  model_.add_constraint(x + k <= 3.5);
  model_.minimize(0.1 * k - x * x - x * k);
  const Result result = solved();
  EXPECT_EQ(result.status, Status::locally_optimal);
  EXPECT_TRUE(result.objective);
  EXPECT_FALSE(result.bound);
}

// Propagation squeezes x between two derived bounds, and neither is its value.
TEST_P(Fault, AVariableIsNotFixedAtADerivedBound) {
  const Variable x = model_.add_continuous("x", -1.5, 5.5);
  const Variable z = model_.add_binary("z");
  model_.add_constraint(-x - 30 * z == -32.5);
  model_.add_constraint(-2300 * x - 2800 * z == -8550);
  expect(0);
}

TEST_P(Fault, ASolutionLimitIsMetBeforeTheTreeOfAnUnboundedRelaxation) {
  model_.add_binary("z");
  model_.maximize(model_.add_continuous("x", 1));
  EXPECT_EQ(solve(model_, {.presolve = GetParam() == 0, .solution_limit = 1}).status, Status::solution_limit);
}

TEST_P(Fault, BigMIsNotSquaredInPerspectiveCuts) {
  const Variable x = model_.add_continuous("x", 0, 9);
  const Variable carried = model_.add_continuous("carried");
  const Variable y = model_.add_continuous("y");
  const Variable on = model_.add_binary("on");
  model_.add_constraint(x == carried);
  model_.add_constraint(carried + y == 1);
  model_.add_constraint(y <= 1e6 * on);
  model_.minimize(2 * x * x + 0.5 * y * y);
  expect_optimum(model_, solve(model_, {.presolve = GetParam() == 0, .scaling = GetParam() == 1}), {0.4});
}

// The gap lets the root fix the optimum away, and the costs that are left have a larger common divisor.
TEST_P(Fault, ARestartDoesNotRoundTheBoundPastTheOptimum) {
  Expression value;
  Expression weight;
  for (const auto& [gain, size] :
       {std::pair(15, 14), {18, 13}, {12, 14}, {16, 5}, {30, 37}, {11, 6}, {23, 12}, {24, 26}}) {
    const Variable x = model_.add_binary("");
    value += gain * x;
    weight += size * x;
  }
  model_.add_constraint(weight <= 85);
  model_.minimize(-value);
  const ScratchFolder folder;
  Options options{.presolve = GetParam() == 0, .gap = 0.01};
  options.checkpoint = folder / "state";
  EXPECT_LE(solve(model_, options).bound.value(), -108);
  options.resume = options.checkpoint;
  EXPECT_LE(solve(model_, options).bound.value(), -108);
}

TEST_P(Fault, HugeEntriesAreScaledInATreeWhateverTheOption) {
  const Variable made = model_.add_continuous("made");
  const Variable first = model_.add_continuous("first");
  const Variable bought = model_.add_continuous("bought", 0, 5);
  const Variable buys = model_.add_binary("buys");
  const Variable second = model_.add_continuous("second");
  const Variable late = model_.add_continuous("late", 0, 7);
  const Variable is_late = model_.add_binary("is_late");
  model_.add_constraint(made - first >= 9);
  model_.add_constraint(first + bought - second >= 2);
  model_.add_constraint(second + late == 4);
  model_.add_constraint(bought <= 1e9 * buys);
  model_.add_constraint(late <= 1e9 * is_late);
  model_.minimize(56 * buys + 41 * is_late + 1.5 * made * made + 1.5 * late * late);
  expect_optimum(model_, solve(model_, {.presolve = GetParam() == 0, .scaling = false}), {206});
}

TEST_P(Fault, SubstitutionLosesNoDigitsInABigMRow) {
  const Variable x = model_.add_continuous("x", 0, 6);
  const Variable y = model_.add_continuous("y", 0, 10);
  const Variable with_x = model_.add_binary("with_x");
  const Variable with_y = model_.add_binary("with_y");
  model_.add_constraint(18.088077422704547 * x + 18.088077422704547 * y == 180.88077422704546);
  model_.add_constraint(x <= 1e9 * with_x);
  model_.add_constraint(x >= 2 * with_x);
  model_.add_constraint(0.5873169119028492 * y <= 587316911.9028492 * with_y);
  model_.add_constraint(with_x + with_y == 1);
  model_.minimize(6.5 * x * x - 10 * x * y + 4 * y * y);
  expect(400);
}

TEST_P(Fault, EmptyModel) {
  model_.minimize(4);
  expect(4);
}

// Beale's example, on which the textbook rule cycles, with curvature that leaves its optimum in place.
TEST_P(Fault, DegenerateVertex) {
  std::vector<Variable> x(4);
  for (Variable& variable : x) variable = model_.add_continuous("");
  model_.add_constraint(0.25 * x[0] - 8 * x[1] - x[2] + 9 * x[3] <= 0);
  model_.add_constraint(0.5 * x[0] - 12 * x[1] - 0.5 * x[2] + 3 * x[3] <= 0);
  model_.add_constraint(x[2] <= 1);
  model_.minimize(-0.75 * x[0] + 20 * x[1] - 0.5 * x[2] + 6 * x[3]);
  expect(-1.25);
  model_.minimize(model_.objective() + square(x[1] + x[3]));
  expect(-1.25);
}

// The Hessian has rank one. Any regularisation would stop short of the far bound.
TEST_P(Fault, AFlatDirectionIsFollowedToItsEnd) {
  const Variable x = model_.add_continuous("x", -infinity, infinity);
  const Variable y = model_.add_continuous("y", 0, 1000);
  model_.minimize(square(x - y) - 1e-3 * y);
  expect(-1);
  EXPECT_NEAR(solved().variables[0].value, 1000, 1e-6);
}

TEST_P(Fault, ASaddleAtTheStartIsLeft) {
  const Variable x = model_.add_continuous("x", -2, 2);
  const Variable y = model_.add_continuous("y", -2, 2);
  model_.minimize(x * y);
  const Result result = solved();
  EXPECT_EQ(result.status, Status::locally_optimal);
  EXPECT_NEAR(result.objective.value(), -4, 1e-9);
}

TEST_P(Fault, DependentEqualitiesAndMultipliersInTheModelsSense) {
  const Variable x = model_.add_continuous("x", -infinity, infinity);
  const Variable y = model_.add_continuous("y", -infinity, infinity);
  model_.add_constraint(x + y == 6);
  model_.add_constraint(3 * x + 3 * y == 18);
  model_.maximize(-x * x - y * y);
  expect(-18);
  const Result result = solved();
  EXPECT_NEAR(result.constraints[0].multiplier + 3 * result.constraints[1].multiplier, -6, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Paths, Fault, ::testing::Range(0, 4));

// The relaxation is flat along x − y and never whole there, so strong branching fixes one step after another.
TEST(FreeIntegers, ANodeEndsAlthoughItsBoundsCanBePushedForEver) {
  Model model;
  const Variable x = model.add_integer("x");
  const Variable y = model.add_integer("y");
  model.add_constraint(2 * x - 2 * y == 1);
  const Options options{.iteration_limit = 100000,
                        .presolve = false,
                        .node_limit = 20,
                        .propagation = false,
                        .cut_effort = 0,
                        .heuristic_effort = 0};
  const Result result = solve(model, options);
  EXPECT_EQ(result.status, Status::node_limit);
  EXPECT_LT(result.iterations, 1000);
}

// The first solution lifts x's lower bound to 6e-6, and a flow cover of that size drowned in the big-M's
// error.
TEST(BigM, LeavesNoRoundingErrorInAFlowCover) {
  Model model;
  const Variable x = model.add_continuous("x", -23.064919206876812, 23.064919206876812);
  const Variable y = model.add_continuous("y", -10, 6);
  const Variable open = model.add_binary("open");
  const Variable other = model.add_binary("other");
  model.add_constraint(1.734235426589918 * x + 9 * y >= 22);
  model.add_constraint(11.197136787065533 * x <= 258261055.3420147 * open);
  model.add_constraint(y <= 1e7 * other);
  model.minimize(-16.908795409251702 * x - 17 * y);
  expect_optimum(model, solve(model, {.threads = 1, .presolve = false}), {-492});
}

// The interior-point method ran far out along the ray, where the terms of Hx hid its residual.
TEST(FlatRay, IsNotTakenForAnOptimumFarOut) {
  Model model;
  const std::array x = {model.add_continuous("", -3.5, 2.5), model.add_continuous("", -infinity, 2),
                        model.add_continuous("", -1.5),      model.add_continuous("", -1),
                        model.add_continuous("", 0.5),       model.add_continuous("", -4),
                        model.add_continuous("", -4.5, 1.5)};
  model.add_constraint({.lower = -0.5});
  model.minimize(301.5 * x[0] - 298.5 * x[1] + 208 * x[2] - 197.5 * x[3] - 298.5 * x[4] - 104 * x[5] -
                 8 * x[6] + 0.5 * square(3 * x[0] - 3 * x[1] - x[3] - 3 * x[4] - 2 * x[5] + 3 * x[6]) +
                 0.5 * square(x[3] - x[5] + x[6]));
  EXPECT_EQ(solve(model, {.relaxation = RelaxationKind::sparse}).status, Status::unbounded);
}

TEST(Parity, FreeIntegersEndByTheDivisorTestOrAtTheLimit) {
  Model model;
  const Variable x = model.add_integer("x", -infinity, infinity);
  const Variable y = model.add_integer("y", -infinity, infinity);
  model.add_constraint(10 * x - 4 * y == 7);
  EXPECT_EQ(solve(model).status, Status::infeasible);
  EXPECT_EQ(solve(model, {.presolve = false, .node_limit = 50, .propagation = false, .cut_effort = 0}).status,
            Status::node_limit);
}

}  // namespace
}  // namespace bw::testing
