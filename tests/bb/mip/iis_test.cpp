#include "branchwork/iis.hpp"

#include <gmock/gmock.h>

#include "branchwork/solve.hpp"

namespace bw {
namespace {

using ::testing::ElementsAre;
using ::testing::FieldsAre;

TEST(Iis, NamesTheSidesThatConflict) {
  Model model;
  const Variable x = model.add_continuous("x", 0, 2);
  const Variable y = model.add_continuous("y", 0, 9);
  model.add_constraint(x + y <= 20);
  model.add_constraint(x + y == 6);
  EXPECT_EQ(find_iis(model).status, Status::optimal);
  model.add_constraint(1 * y <= 3);
  const Iis iis = find_iis(model);
  EXPECT_TRUE(iis.irreducible);
  EXPECT_THAT(iis.constraints, ElementsAre(FieldsAre(1, true, false), FieldsAre(2, false, true)));
  EXPECT_THAT(iis.variables, ElementsAre(FieldsAre(0, false, true)));
  EXPECT_EQ(solve(iis_model(model, iis)).status, Status::infeasible);
}

TEST(Iis, FindsAConflictThatOnlyIntegersHave) {
  Model model;
  const Variable a = model.add_binary("a");
  const Variable b = model.add_binary("b");
  const Variable c = model.add_binary("c");
  model.add_constraint(a + b >= 1);
  model.add_constraint(a + 3 * c <= 3);
  model.add_constraint(b + c >= 1);
  model.add_constraint(a + c >= 1);
  model.add_constraint(2 * a + 2 * b + 2 * c <= 3);
  EXPECT_EQ(find_iis(model, {.relax = true}).status, Status::optimal);
  const Iis iis = find_iis(model);
  EXPECT_TRUE(iis.irreducible);
  EXPECT_THAT(iis.constraints, ElementsAre(FieldsAre(0, true, false), FieldsAre(2, true, false),
                                           FieldsAre(3, true, false), FieldsAre(4, false, true)));
  EXPECT_TRUE(iis.variables.empty());
}

TEST(Iis, RefusesNonlinearConstraints) {
  Model model;
  const Variable x = model.add_continuous("x");
  model.add_constraint(x * x <= -1);
  EXPECT_THROW(find_iis(model), Error);
}

}  // namespace
}  // namespace bw
