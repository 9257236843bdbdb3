#include "core/diagnosis.hpp"

#include <gmock/gmock.h>

namespace bw {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<std::string> range_lines(const Model& model) {
  std::vector<std::string> lines;
  print_ranges(model, {}, Log([&](std::string_view line) { lines.emplace_back(line); }, 1));
  return lines;
}

Result result_at(std::initializer_list<double> point, const Model& model) {
  Result result;
  result.status = Status::time_limit;
  for (const double value : point) result.variables.push_back({value});
  result.constraints.resize(model.constraints().size());
  return result;
}

TEST(Diagnosis, LogsTheRangesAndWarnsOfEachThatIsTooWide) {
  Model model;
  const Variable x = model.add_continuous("x", -0.5, 1e30);
  const Variable y = model.add_continuous("y", 0, 300);
  model.add_constraint(0.02 * x - 4000 * y <= 7);
  EXPECT_THAT(
      range_lines(model),
      ElementsAre("Ranges: matrix [2e-02, 4e+03], costs none, bounds [5e-01, 3e+02], sides [7e+00, 7e+00]"));
  model.add_constraint(1e-8 * x + y >= -1e12);
  model.minimize(x + 1e13 * y);
  model.set_bounds(y, 1e-9, 1e15);
  EXPECT_THAT(range_lines(model),
              ElementsAre(HasSubstr("Ranges"), HasSubstr("matrix entries span [1e-08, 4e+03]"),
                          HasSubstr("costs span"), HasSubstr("bounds span"), HasSubstr("sides span"),
                          HasSubstr("nearer to zero")));
}

TEST(Diagnosis, ViolationsAreAbsoluteAndFollowTheModelsConditions) {
  Model model;
  const Variable x = model.add_continuous("x", 0, 1e6);
  const Variable on = model.add_binary("on");
  model.add_variable({"semi", 5, 9, VariableType::semi_continuous});
  model.add_constraint(2 * x <= 2e6);
  model.add_constraint({.body = x, .upper = 0, .when = Indicator{on}});
  const auto violations_at = [&](std::initializer_list<double> point, bool relaxed) {
    Result result = result_at(point, model);
    diagnose(model, {}, {.relaxed = relaxed}, result);
    const Violations found = result.violations.value_or(Violations{NAN, NAN, NAN});
    return std::vector{found.bounds, found.rows, found.integrality};
  };
  EXPECT_THAT(violations_at({1e6 + 0.5, 0.25, 0}, false), ElementsAre(0.5, 1, 0.25));
  EXPECT_THAT(violations_at({3, 0.875, 4}, false), ElementsAre(1, 3, 0.125));
  EXPECT_THAT(violations_at({3, 0.875, 4}, true), ElementsAre(0, 0, 0));
}

TEST(Diagnosis, AFailureAlwaysSaysWhatToTry) {
  Model model;
  const Variable x = model.add_continuous("x");
  Result plain;
  diagnose(model, {}, {}, plain);
  EXPECT_THAT(plain.detail, HasSubstr("try"));
  EXPECT_FALSE(plain.violations);
  model.minimize(1e14 * x);
  Result wide;
  diagnose(model, {}, {}, wide);
  EXPECT_THAT(wide.detail, HasSubstr("the costs span"));
}

}  // namespace
}  // namespace bw
