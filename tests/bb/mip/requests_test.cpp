// What the caller has given, such as a start or lazy rows, counts whichever options come with it.
#include <gmock/gmock.h>

#include "bb/mip/random_models.hpp"
#include "bb/mip/store/pseudocosts.hpp"
#include "branchwork/branchwork.hpp"

namespace bw::testing {
namespace {

Callbacks with_lazy_row(const Constraint& row) {
  return {.lazy_constraints = [row](std::span<const double>) { return std::vector{row}; }};
}

TEST(Requests, RelaxKeepsLazyRowsAndDropsIntegrality) {
  for (const bool nonlinear : {false, true}) {
    Model model;
    const Variable x = model.add_integer("x", 0, 9);
    model.add_variable({"semi", 4, 6, VariableType::semi_continuous});
    model.maximize(nonlinear ? log(x + 1) : x);
    const Result result = solve(model, {.relax = true}, with_lazy_row(2 * x <= 5));
    ASSERT_EQ(result.status, Status::optimal) << result.detail;
    EXPECT_NEAR(result.variables[0].value, 2.5, 1e-6);
  }
}

TEST(Requests, ALazyRowOfAnotherModelIsRefused) {
  Model model;
  Model other;
  model.maximize(model.add_integer("x", 0, 9));
  EXPECT_THAT([&] { solve(model, {}, with_lazy_row(other.add_binary("") <= 1)); },
              ::testing::ThrowsMessage<Error>(::testing::HasSubstr("belongs to another model")));
}

TEST(Requests, AnLpSolverKeepsItsVariablesWhenRowsGo) {
  Model model;
  const Variable x = model.add_continuous("x", 0, 9);
  model.add_constraint(x <= 1);
  LpSolver solver(model);
  solver.remove_constraints(std::vector{0});
  solver.set_cost(x, -1);
  solver.add_constraint(x <= 4);
  EXPECT_EQ(solver.solve().objective, -4);
  EXPECT_THROW(solver.set_cost(Model().add_continuous(""), 1), Error);
}

TEST(Requests, AStartIsKeptUnderEveryLimitOfZero) {
  Model model = random_model(Shape::knapsack, 3, 60);
  const Result best = solve(model, {.threads = 1});
  for (int j = 0; j < std::ssize(best.variables); ++j) model.set_start({j}, best.variables[j].value);
  for (const Options& options :
       {Options{.node_limit = 0}, Options{.time_limit = 0}, Options{.work_limit = 0},
        Options{.iteration_limit = 0}, Options{.presolve = false, .node_limit = 0}}) {
    const Result result = solve(model, options);
    EXPECT_EQ(result.objective, best.objective);
    EXPECT_LE(result.nodes, options.node_limit);
  }
}

TEST(Pseudocosts, GoOnCountingPastTheDigitsOfAFloat) {
  mip::Pseudocosts costs(1);
  constexpr std::int64_t count = (1 << 24) + (1 << 20);
  for (std::int64_t k = 0; k < count; ++k) costs.observe_gain(mip::Side::lower(0), 3);
  EXPECT_EQ(costs.observations(mip::Side::lower(0)), count);
  EXPECT_EQ(costs.average_gain(), 3);
}

}  // namespace
}  // namespace bw::testing
