// How a solve behaves inside another program: threads, exceptions, signals, streams and clocks.
#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include <csignal>
#include <future>
#include <thread>

#include "bb/mip/random_models.hpp"
#include "branchwork/lp.hpp"

namespace bw::testing {
namespace {

TEST(Manners, SolvesAtOnceShareNothing) {
  for (const Shape shape : {Shape::fixed_charge, Shape::on_off}) {
    const Model model = random_model(shape, 2, 16);
    const Result alone = solve(model, {.threads = 1});
    std::vector<std::future<Result>> others(4);
    for (auto& other : others)
      other = std::async(std::launch::async, [&] { return solve(model, {.threads = 1}); });
    for (auto& other : others) {
      const Result result = other.get();
      EXPECT_EQ(values_of(result), values_of(alone));
      EXPECT_EQ(result.iterations, alone.iterations);
    }
  }
}

// Only an exception ends this search: no subset has half of an odd sum, and no technique is on to see it.
TEST(Manners, AnExceptionFromEachCallbackOnAHelperThreadArrives) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 4);
  Model model;
  Expression sum;
  for (int j = 0; j < 61; ++j) sum += 2 * model.add_binary("");
  model.add_constraint(sum == 61);
  const auto fail = [caller = std::this_thread::get_id()] {
    if (std::this_thread::get_id() != caller) throw std::domain_error("from a helper");
  };
  const std::vector<Callbacks> each = {
      {.log = [&](auto) { fail(); }},
      {.on_node = [&](auto&) { fail(); }},
      {.user_cuts = [&](auto) { return fail(), std::vector<Constraint>(); }},
      {.heuristic = [&](auto) { return fail(), std::nullopt; }},
      {.branching_rule = [&](auto, auto) { return fail(), std::nullopt; }},
  };
  Options options{.threads = 4, .log_level = 3, .presolve = false, .cut_effort = 0, .symmetry = false};
  for (const Callbacks& callbacks : each) {
    for (const bool deterministic : {false, true}) {
      options.deterministic = deterministic;
      EXPECT_THROW(solve(model, options, callbacks), std::domain_error);
    }
  }
}

TEST(Manners, AnExceptionFromTheOtherCallbacksArrives) {
  const Model model = random_model(Shape::knapsack, 3, 40);
  const auto fail = [](auto&&) { throw std::domain_error("from a callback"); };
  const std::vector<Callbacks> each = {
      {.on_root = fail},
      {.on_incumbent = fail},
      {.on_bound = fail},
      {.on_end = fail},
      {.lazy_constraints = [&](auto point) { return fail(point), std::vector<Constraint>(); }},
  };
  for (const Callbacks& callbacks : each)
    EXPECT_THROW(solve(model, {.threads = 2, .presolve = false, .cut_effort = 0}, callbacks),
                 std::domain_error);
}

TEST(Manners, TheLibraryPrintsNothingAndTakesNoSignal) {
  const auto handlers = [] {
    std::vector<void (*)(int)> all;
    for (const int signal : {SIGINT, SIGTERM, SIGUSR1}) {
      struct sigaction action = {};
      sigaction(signal, nullptr, &action);
      all.push_back(action.sa_handler);
    }
    return all;
  };
  const auto before = handlers();
  const auto look = [&](const PointView&) { EXPECT_EQ(handlers(), before); };
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  for (const Shape shape : {Shape::fixed_charge, Shape::on_off})
    solve(random_model(shape, 1, 12), {.threads = 4096, .log_level = 5}, {.on_incumbent = look});
  const std::string errors = ::testing::internal::GetCapturedStderr();
  EXPECT_EQ(::testing::internal::GetCapturedStdout() + errors, "");
}

TEST(Manners, EachSolveHasItsOwnClock) {
  Model model;
  const Variable x = model.add_continuous("x");
  const Variable y = model.add_continuous("y");
  model.add_constraint(x + 2 * y <= 4);
  model.add_constraint(3 * x + y <= 7);
  model.maximize(x + y);
  LpSolver solver(model, {.time_limit = 1});
  std::this_thread::sleep_for(std::chrono::milliseconds(1050));
  EXPECT_EQ(solver.solve().status, Status::optimal);
}

}  // namespace
}  // namespace bw::testing
