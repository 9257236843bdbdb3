// A program that has floating-point traps on. Each test is a new process, since TBB remembers a thread's
// settings.
#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

#include <branchwork/report.hpp>
#include <cfenv>
#include <thread>

#include "embedding/small_solves.hpp"
#include "market_split.hpp"
#include "scratch_folder.hpp"

namespace bw::testing {
namespace {

constexpr int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;

void require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "not so: %s\n", what);
  std::_Exit(1);
}

class CallersTraps : public ::testing::Test {
 protected:
  void SetUp() override {
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    if (feenableexcept(traps) < 0) GTEST_SKIP() << "this processor has no traps";
    fedisableexcept(traps);
  }

  static void expect_survival(const std::function<void()>& program) {
    const auto with_traps = [&] {
      const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 4);
      feenableexcept(traps);
      program();
      require(fegetexcept() == traps, "the traps are on again");
      std::_Exit(0);
    };
    EXPECT_EXIT(with_traps(), ::testing::ExitedWithCode(0), "");
  }
};

bool own_tasks_have_traps() {
  std::atomic<bool> all = true;
  tbb::parallel_for(0, 40, [&](int) {
    std::this_thread::sleep_for(std::chrono::microseconds(200));
    if (fegetexcept() != traps) all = false;
  });
  return all;
}

void solve_with_helpers(bool deterministic) {
  const auto see_no_traps = [](const NodeReport&) { require(fegetexcept() == 0, "callbacks have no traps"); };
  solve(market_split(4), {.node_limit = 3000, .deterministic = deterministic}, {.on_node = see_no_traps});
}

TEST_F(CallersTraps, StopNoSolver) {
  expect_survival([] {
    for (int path = 0; path < path_count; ++path) {
      for (const int threads : {1, 3})
        SmallSolve(path, 8, {.threads = threads, .log_level = 3}, [](std::string_view) {
        }).run(static_cast<Path>(path));
    }
  });
}

TEST_F(CallersTraps, StopNothingElseThatComputes) {
  expect_survival([] {
    const auto is_refused = [](const auto& call) {
      try {
        call();
        return false;
      } catch (const Error&) {
        return true;
      }
    };
    Model model;
    const Variable x = model.add_integer("x", 0, 4);
    require(is_refused([&] { model.add_constraint(infinity * x <= 1); }), "0 times infinity is refused");
    require(is_refused([&] { model.add_constraint(x / 0.0 <= 1); }), "a division by 0 is refused");
    require(is_refused([&] { model.minimize(1e200 * x * (1e200 * x)); }), "an overflow is refused");
    require(is_refused([&] { validate({.gap = NAN}); }), "NaN is refused");
    require(std::isnan(value_at(log(x), std::vector{-1.0})), "log(-1) is undefined");
    model.add_constraint(2 * x <= 7);
    model.maximize(x);
    require(check(model, std::vector{infinity}).violation > 1, "infinity is outside the bounds");

    Callbacks callbacks;
    const SolveRecorder recorder(callbacks);
    const Result result = solve(model, {.threads = 1}, callbacks);
    const ScratchFolder folder;
    write_model(model, folder / "model.mps");
    write_solution(read_model(folder / "model.mps"), result, folder / "solution");
    require(read_solution(model, folder / "solution").values[0] == 3, "the solution is read back");
    require(!recorder.html(model, result).empty() && !to_json(model, result).empty(), "reports are written");
  });
}

TEST_F(CallersTraps, AreOffInTasksThoughTheProgramUsedTbbFirst) {
  expect_survival([] {
    require(own_tasks_have_traps(), "own tasks have traps before");
    solve_with_helpers(false);
    solve_with_helpers(true);
  });
}

TEST_F(CallersTraps, StayOnInTheProgramsTasksThoughTheSolveUsedTbbFirst) {
  expect_survival([] {
    solve_with_helpers(false);
    require(own_tasks_have_traps(), "own tasks have traps afterwards");
  });
}

}  // namespace
}  // namespace bw::testing
