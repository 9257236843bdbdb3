// Sets, semi-continuous variables and indicators, with bounds (as rows) and without (as switches).
#include <gtest/gtest.h>

#include <array>

#include "bb/mip/random_models.hpp"

namespace bw::testing {
namespace {

class Modelling : public ::testing::TestWithParam<double> {
 protected:
  static double far() { return GetParam(); }
  void expect(double optimum) const {
    for (const bool presolve : {true, false})
      expect_optimum(model_, solve(model_, {.presolve = presolve}), {optimum});
  }
  Model model_;
};

TEST_P(Modelling, SemiContinuous) {
  const Variable x = model_.add_variable({"x", 4, far(), VariableType::semi_continuous});
  const Variable y = model_.add_continuous("y", 0, 3);
  const int demand = model_.add_constraint(x + y >= 1);
  model_.minimize(x + 3 * y);
  expect(3);
  model_.set_constraint_bounds(demand, 2, infinity);
  expect(4);
  EXPECT_NEAR(solve(model_, {.relax = true}).objective.value(), 2, 1e-9);
}

TEST_P(Modelling, SemiIntegerBelowZeroAndCrossedBounds) {
  const Variable x = model_.add_variable({"x", -far(), -2.5, VariableType::semi_integer});
  const Variable crossed = model_.add_variable({"crossed", 5, 1, VariableType::semi_continuous});
  model_.add_constraint(x <= -0.5);
  model_.maximize(x + crossed);
  expect(-3);
}

TEST_P(Modelling, SpecialOrderedSets) {
  constexpr std::array<double, 4> gains = {5, 1, 4, 3};
  for (const int order : {1, 2}) {
    model_ = {};
    SpecialOrderedSet set{order};
    Expression gain;
    for (int k = 0; k < 4; ++k) {
      const Variable x = model_.add_continuous("", 0, far());
      model_.add_constraint(x <= 1);
      set.members.push_back({x, 1.0 + k});
      gain += gains[k] * x;
    }
    model_.add_special_ordered_set(set);
    model_.maximize(gain);
    expect(order == 1 ? 5 : 7);
  }
}

TEST_P(Modelling, IndicatorsBoundAnUnboundedRelaxation) {
  const Variable z = model_.add_binary("z");
  const Variable x = model_.add_continuous("x", -far(), far());
  const auto add_when = [&](bool value, Constraint row) {
    row.when = Indicator{z, value};
    model_.add_constraint(row);
  };
  add_when(true, x <= 3);
  add_when(false, 2 * x == 10);
  model_.maximize(x + z);
  expect(5);
  model_.maximize(x + 4 * z);
  expect(7);
  add_when(true, x >= -8);
  model_.minimize(x);
  expect(-8);
}

INSTANTIATE_TEST_SUITE_P(Reach, Modelling, ::testing::Values(100, infinity));

TEST(Indicator, NeedsABinary) {
  Model model;
  const Variable k = model.add_integer("k", 0, 2);
  model.add_constraint({k, 0, 1, "rule", Indicator{k}});
  EXPECT_THROW(solve(model), Error);
}

}  // namespace
}  // namespace bw::testing
