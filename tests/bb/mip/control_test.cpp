// Callbacks, starts and priorities.
#include <gmock/gmock.h>
#include <tbb/global_control.h>

#include <array>
#include <atomic>
#include <filesystem>

#include "bb/mip/random_models.hpp"
#include "branchwork/io.hpp"

namespace bw::testing {
namespace {

// The model without its rows, and a callback that returns them.
std::pair<Model, Callbacks> with_lazy_rows(const Model& model) {
  Model bare;
  for (const Column& column : model.variables()) bare.add_variable(column);
  model.sense() == Sense::minimize ? bare.minimize(model.objective()) : bare.maximize(model.objective());
  const std::vector<Constraint> rows(model.constraints().begin(), model.constraints().end());
  return {bare, {.lazy_constraints = [rows](std::span<const double>) { return std::vector(rows); }}};
}

Options needing_a_tree() { return {.threads = 1, .presolve = false, .cut_effort = 0, .heuristic_effort = 0}; }

TEST(Control, LazyRowsGiveTheSameOptimum) {
  for (const Shape shape :
       {Shape::knapsack, Shape::general, Shape::mixed, Shape::packing, Shape::quadratic}) {
    for (int seed = 0; seed < 8; ++seed) {
      SCOPED_TRACE(::testing::Message() << "shape " << static_cast<int>(shape) << ", seed " << seed);
      const Model model = random_model(shape, seed);
      const auto [bare, callbacks] = with_lazy_rows(model);
      expect_optimum(model, solve(bare, {.threads = 1 + seed % 2}, callbacks), enumerate(model));
    }
  }
}

TEST(Control, UserCutsCloseTheGap) {
  Model model;
  const std::array x = {model.add_binary("a"), model.add_binary("b"), model.add_binary("c")};
  for (int k = 0; k < 3; ++k) model.add_constraint(x[k] + x[(k + 1) % 3] <= 1);
  model.maximize(x[0] + 1.1 * x[1] + 1.2 * x[2]);
  Options options = needing_a_tree();
  options.branching = Branching::first_fractional;
  EXPECT_GT(solve(model, options).nodes, 1);
  const Result result =
      solve(model, options,
            {.user_cuts = [&](std::span<const double>) { return std::vector{x[0] + x[1] + x[2] <= 1}; }});
  expect_optimum(model, result, {1.2});
  EXPECT_EQ(result.nodes, 1);
}

TEST(Control, UserHeuristicIsCheckedAndUsed) {
  const Model model = random_model(Shape::knapsack, 1, 30);
  const Result best = solve(model);
  Options options = needing_a_tree();
  options.node_limit = 1;
  options.branching = Branching::first_fractional;
  const auto offering = [&](const std::vector<double>& point) {
    return solve(model, options, {.heuristic = [&](std::span<const double>) { return point; }});
  };
  EXPECT_EQ(offering(values_of(best)).objective, best.objective);
  EXPECT_FALSE(offering(std::vector(30, 1.0)).objective);
  EXPECT_THROW(offering({1.0}), Error);
}

TEST(Control, UserRuleAndPrioritiesPickTheVariable) {
  Model model = random_model(Shape::knapsack, 2, 30);
  std::vector<Variable> at_root;
  std::vector<int> branched;
  Callbacks callbacks;
  callbacks.on_node = [&](const NodeReport& node) {
    if (node.depth == 1) branched.push_back(node.variable.value().index);
  };
  callbacks.branching_rule = [&](std::span<const double>, std::span<const Variable> fractional) {
    if (at_root.empty()) at_root.assign(fractional.begin(), fractional.end());
    return fractional.back();
  };
  expect_optimum(model, solve(model, needing_a_tree(), callbacks), {solve(model).objective.value()});
  ASSERT_GT(at_root.size(), 1);
  EXPECT_EQ(branched.at(0), at_root.back().index);

  callbacks.branching_rule = {};
  for (const Variable preferred : at_root) {
    branched.clear();
    model.set_priority(preferred, 1);
    solve(model, needing_a_tree(), callbacks);
    EXPECT_EQ(branched.at(0), preferred.index);
    model.set_priority(preferred, 0);
  }
}

TEST(Control, CallbacksNeverOverlapAndTheirExceptionsArrive) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 8);
  const Model model = random_model(Shape::knapsack, 5, 90);
  std::atomic<int> inside = 0;
  int calls = 0;
  const auto enter = [&](auto&&...) {
    EXPECT_EQ(++inside, 1);
    ++calls;
    --inside;
  };
  Options options = needing_a_tree();
  options.threads = 8;
  options.log_level = 3;
  const Result result =
      solve(model, options,
            {.log = enter, .on_root = enter, .on_node = enter, .on_incumbent = enter, .on_end = enter});
  EXPECT_GT(calls, 2 * result.nodes);
  const auto fail = [](const NodeReport& node) {
    if (node.number == 20) throw std::domain_error("from the callback");
  };
  EXPECT_THROW(solve(model, options, {.on_node = fail}), std::domain_error);
}

TEST(Control, StartsAreUsedCompletedAndRepaired) {
  const Model model = random_model(Shape::fixed_charge, 3, 20);
  const Result best = solve(model);
  const auto first_solution = [&](const auto& start_of) {
    Model started = model;
    for (int j = 0; j < 40; ++j) started.set_start({j}, start_of(j, best.variables[j].value));
    const Result result =
        solve(started, {.threads = 1, .presolve = false, .solution_limit = 1, .heuristic_effort = 0});
    EXPECT_EQ(result.nodes, 0);
    return result.objective.value();
  };
  EXPECT_NEAR(first_solution([](int, double value) { return value; }), *best.objective, 1e-6);
  EXPECT_NEAR(
      first_solution([](int j, double value) { return j < 20 ? std::optional(value) : std::nullopt; }),
      *best.objective, 1e-6);
  EXPECT_LE(first_solution([](int, double) { return 0.0; }), *best.objective + 1e-6);
}

TEST(Control, DebugModeNamesTheStepThatLosesTheOptimum) {
  const Model model = random_model(Shape::knapsack, 1, 30);
  const Result best = solve(model);
  Options options = needing_a_tree();
  options.debug_solution = ::testing::TempDir() + "lost.sol";
  write_solution(model, best, options.debug_solution);
  const Constraint invalid = model.objective() <= *best.objective - 1;
  EXPECT_THAT(
      [&] {
        solve(model, options, {.user_cuts = [&](std::span<const double>) { return std::vector{invalid}; }});
      },
      ::testing::ThrowsMessage<Error>(::testing::HasSubstr("lost by lazy and tangent cuts")));
  std::filesystem::remove(options.debug_solution);
}

}  // namespace
}  // namespace bw::testing
