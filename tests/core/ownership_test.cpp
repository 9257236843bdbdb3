// A model takes its own variables, and those of the model that it is a copy of.
#include <gmock/gmock.h>

#include "branchwork/model.hpp"

namespace bw {
namespace {

auto is_foreign() {
  return ::testing::ThrowsMessage<Error>(::testing::HasSubstr("belongs to another model"));
}

TEST(Ownership, AnotherModelsVariableIsRefusedWhereverItStands) {
  Model other;
  Model model;
  const Variable x = model.add_binary("x");
  const Variable foreign = other.add_binary("foreign");
  const Variable y = model.add_binary("y");
  for (const Expression& sum :
       {Expression(foreign), x + foreign + y, x * foreign, y - exp(2 * foreign), max(foreign, y) / 2}) {
    EXPECT_THAT([&] { model.add_constraint(sum <= 1); }, is_foreign());
    EXPECT_THAT([&] { model.maximize(sum); }, is_foreign());
  }
  EXPECT_THAT([&] { model.add_constraint({.body = x, .when = Indicator{foreign}}); }, is_foreign());
  EXPECT_THAT([&] { model.add_special_ordered_set({1, {{y, 1}, {foreign, 2}}}); }, is_foreign());
  EXPECT_THAT([&] { model.set_bounds(foreign, 0, 0); }, is_foreign());
  EXPECT_THAT([&] { model.set_start(foreign, 0); }, is_foreign());
  EXPECT_TRUE(model.constraints().empty());
}

TEST(Ownership, ACopyTakesTheVariablesThatItWasMadeWithAndNoLaterOnes) {
  Model original;
  const Variable shared = original.add_binary("shared");
  Model copy = original;
  const Variable of_original = original.add_binary("of_original");
  const Variable of_copy = copy.add_binary("of_copy");
  EXPECT_EQ(copy.add_constraint(shared + of_copy <= 1), 0);
  EXPECT_EQ(original.add_constraint(copy.variable(0) + of_original <= 1), 0);
  EXPECT_THAT([&] { copy.add_constraint(shared + of_original <= 1); }, is_foreign());
  EXPECT_THAT([&] { original.add_constraint(shared + of_copy <= 1); }, is_foreign());
  Model moved = std::move(copy);
  EXPECT_EQ(moved.add_constraint(shared + of_copy + moved.add_binary("") <= 1), 1);
}

TEST(Ownership, PositionsAndStoredPartsFitAnyModel) {
  Model original;
  const Variable x = original.add_binary("x");
  original.add_constraint({.body = x, .upper = 0, .when = Indicator{x}});
  original.add_special_ordered_set({1, {{x, 1}}});
  original.minimize(exp(x));
  Model rebuilt;
  rebuilt.add_variable(original.variables()[0]);
  rebuilt.add_constraint(original.constraints()[0]);
  rebuilt.add_special_ordered_set(original.special_ordered_sets()[0]);
  rebuilt.minimize(original.objective() + Variable{x.index});
  EXPECT_EQ(check(rebuilt, std::vector{0.0}).objective, 1);
}

}  // namespace
}  // namespace bw
