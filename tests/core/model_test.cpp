#include "branchwork/model.hpp"

#include <gmock/gmock.h>

#include <array>
#include <cmath>

namespace bw {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

class ModelTest : public ::testing::Test {
 protected:
  Model model;
  Variable x = model.add_continuous("x", -5, 5);
  Variable y = model.add_integer("y", 0, 10);
};

TEST_F(ModelTest, AddsUpTermsAndMovesTheConstant) {
  model.add_constraint(x + 2 * y + x + 3 + x * y + y * x <= 2 * y + 7);
  const Constraint& row = model.constraints()[0];
  ASSERT_EQ(row.body.linear.size(), 1);
  ASSERT_EQ(row.body.quadratic.size(), 1);
  EXPECT_EQ(row.body.linear[0].coefficient, 2);
  EXPECT_EQ(row.body.quadratic[0].coefficient, 2);
  EXPECT_EQ(row.upper, 4);
  EXPECT_EQ(row.name, "c0");
}

TEST_F(ModelTest, NamesThePlaceOfBadInputAndStaysUnchanged) {
  EXPECT_THAT([&] { model.add_constraint("far", sin(exp(Variable{7})) <= 1); },
              ThrowsMessage<Error>(HasSubstr("constraint far: variable 7")));
  EXPECT_THAT([&] { model.minimize(exp(std::nan("") * x)); },
              ThrowsMessage<Error>(HasSubstr("the objective: a nonlinear term in x")));
  EXPECT_THAT([&] { model.add_constraint(infinity * y <= 1); }, ThrowsMessage<Error>(HasSubstr("c0")));
  EXPECT_THAT([&] { model.set_bounds(x, std::nan(""), 1); }, ThrowsMessage<Error>(HasSubstr("variable x")));
  const auto refuses = [](const auto& change, const char* message) {
    EXPECT_THAT(change, ThrowsMessage<Error>(HasSubstr(message)));
  };
  refuses([&] { model.add_constraint("r", x + std::nan("") * Expression(y) <= 1); }, "constraint r: the");
  refuses([&] { model.add_constraint({{}, std::nan(""), 1, "r"}); }, "constraint r: the lower bound is nan");
  refuses(
      [&] {
        model.add_constraint({x - 1e308, 1e308, infinity, "r"});
      },
      "constraint r: the lower bound is inf");
  refuses([&] { model.minimize(x * Variable{-1}); },
          "the objective: variable -1 is not one of the model's 2");
  refuses(
      [&] {
        model.add_special_ordered_set({1, {{y, std::nan("")}}, "s"});
      },
      "set s: the weight of y is nan");
  refuses([&] { model.set_constraint_bounds(0, 0, 1); }, "constraint 0 is not one of the model's 0");
  refuses([&] { model.set_start(y, std::nan("")); }, "variable y: the start is nan");
  refuses([&] { model.set_type(y, VariableType{9}); }, "variable y: there is no type 9");
  refuses([&] { check(model, std::array{1.0}); }, "the point has 1 values for 2 variables");
  EXPECT_TRUE(model.constraints().empty());
  EXPECT_TRUE(model.objective().nonlinear.empty());
}

TEST_F(ModelTest, ChecksNonlinearRowsAndTheObjective) {
  model.add_constraint("curve", log(x) + y >= 2);
  model.maximize(exp(x) * y);
  const PointCheck good = check(model, std::array{1.0, 2.0});
  EXPECT_EQ(good.violation, 0);
  EXPECT_DOUBLE_EQ(good.objective, 2 * std::exp(1.0));
  const PointCheck bad = check(model, std::array{1.0, 1.0});
  EXPECT_EQ(bad.violation, 1);
  EXPECT_EQ(bad.worst, "constraint curve");
  EXPECT_EQ(check(model, std::array{-1.0, 5.0}).violation, infinity);
}

TEST_F(ModelTest, ChecksIntegralityAndSetsUnlessRelaxed) {
  EXPECT_EQ(check(model, std::array{0.0, 1.25}).worst, "the integrality of y");
  model.add_special_ordered_set({1, {{x, 1}, {y, 2}}, "either"});
  EXPECT_EQ(check(model, std::array{0.5, 1.0}).worst, "set either");
  EXPECT_EQ(check(model, std::array{0.5, 1.25}, true).violation, 0);
  EXPECT_THROW(check(model, std::array{0.0}), Error);
}

TEST_F(ModelTest, NamesTheCoefficientThatSpoiltTheConstantToo) {
  EXPECT_THAT([&] { model.add_constraint("row", x + NAN * y <= 1); },
              ThrowsMessage<Error>(HasSubstr("row: the coefficient of y is")));
  EXPECT_THAT([&] { model.minimize(infinity * x); },
              ThrowsMessage<Error>(HasSubstr("the coefficient of x is inf")));
}

}  // namespace
}  // namespace bw
