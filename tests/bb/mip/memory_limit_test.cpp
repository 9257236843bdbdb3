// The memory limit holds before the tree too.
#include <gtest/gtest.h>
#include <malloc.h>

#include <thread>

#include "bb/mip/problem/restriction.hpp"
#include "branchwork/solve.hpp"
#include "core/memory.hpp"
#include "core/numerics.hpp"

namespace bw::testing {
namespace {

Model wide_knapsack(int variables, int rows) {
  Random random;
  Model model;
  const auto weighted_sum = [&] {
    Expression sum;
    for (int j = 0; j < variables; ++j) sum += random.between(1, 500) * Variable{j};
    return sum;
  };
  for (int j = 0; j < variables; ++j) model.add_binary("");
  for (int i = 0; i < rows; ++i) model.add_constraint(weighted_sum() <= 80 * variables);
  model.maximize(weighted_sum());
  return model;
}

// The most megabytes that the solve is seen to add, with a limit of `room` more than are in use now.
double growth(const Model& model, double room, Result& result) {
  malloc_trim(0);
  const double before = resident_megabytes();
  double peak = before;
  std::jthread sampler([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::microseconds(500)))
      peak = std::max(peak, resident_megabytes());
  });
  result =
      solve(model, {.threads = 1, .node_limit = 1, .work_limit = 300'000'000, .memory_limit = before + room});
  sampler = {};
  return peak - before;
}

TEST(MemoryLimit, HoldsInPresolveAndInTheRoot) {
#ifdef BRANCHWORK_SANITIZED
  GTEST_SKIP() << "a sanitizer keeps what has been freed";
#endif
  const Model model = wide_knapsack(10'000, 20);
  Result result;
  const double needed = growth(model, infinity, result);
  for (const double share : {0.35, 0.6, 0.9}) {
    EXPECT_LE(growth(model, share * needed, result), share * needed + 2) << share;
    if (share < 0.5) {
      EXPECT_EQ(result.status, Status::memory_limit);
    }
  }
}

TEST(MemoryLimit, StopsAContinuousSolve) {
  EXPECT_EQ(solve(wide_knapsack(200, 20), {.relax = true, .memory_limit = 1}).status, Status::memory_limit);
}

TEST(Restriction, HasTheObjectiveAndTheSlacksOfTheWholeProblem) {
  const Problem whole = to_problem(wide_knapsack(4, 2));
  mip::Restriction restriction(whole, std::vector{1.0, 0.0, 0.0, 0.0}, std::vector{1.0, 1.0, 0.0, 1.0});
  const Problem part = restriction.take_problem();
  ASSERT_EQ(part.variables(), 2);
  const std::vector x = {0.5, 1.0};
  const std::vector<double> point = restriction.whole_point(x);
  EXPECT_EQ(point, (std::vector{1.0, 0.5, 0.0, 1.0}));
  EXPECT_EQ(part.objective(x), whole.objective(point));
  for (int i = 0; i < 2; ++i)
    EXPECT_EQ(part.upper[2 + i] - part.activities(x)[i], whole.upper[4 + i] - whole.activities(point)[i]);
}

}  // namespace
}  // namespace bw::testing
