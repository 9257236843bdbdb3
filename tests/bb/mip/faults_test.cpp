// Kinds of model on which solvers are known to go wrong, with presolve on and off.
#include <gtest/gtest.h>

#include "bb/mip/random_models.hpp"
#include "core/numerics.hpp"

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

INSTANTIATE_TEST_SUITE_P(Paths, Fault, ::testing::Range(0, 4));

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
