// The library among its caller's threads.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <malloc.h>
#include <pthread.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <thread>

#include "embedding/small_solves.hpp"
#include "scratch_folder.hpp"

namespace {
std::atomic<int> threads_started = 0;
}

#ifndef BRANCHWORK_SANITIZED  // The sanitizers need this function for themselves.
// Every thread of the process starts here, so even a short-lived one is counted.
extern "C" BW_API int pthread_create(pthread_t* thread, const pthread_attr_t* attributes,
                                     void* (*body)(void*), void* argument) noexcept {
  static const auto next = reinterpret_cast<decltype(&pthread_create)>(dlsym(RTLD_NEXT, "pthread_create"));
  ++threads_started;
  return next(thread, attributes, body, argument);
}
#endif

namespace bw::testing {
namespace {

Answer solve_number(int number, int threads) {
  return SmallSolve(number, 5, {.threads = threads}).run(static_cast<Path>(number % path_count));
}

std::int64_t heap_in_use() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<std::int64_t>(heap.uordblks + heap.hblkhd);
}

// Exits with 0 if no path starts a thread, although the same solves with more threads do.
[[noreturn]] void count_threads() {
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 4);
  const auto solve_all = [](int threads) {
    const ScratchFolder folder;
    for (int path = 0; path < path_count; ++path) {
      for (const double time_limit : {infinity, 100.0, 1e-4}) {
        Options options{.threads = threads, .time_limit = time_limit, .log_level = 3, .node_limit = 3000};
        if (time_limit == 100 && static_cast<Path>(path) != Path::search) {
          options.memory_limit = 1e6;
          options.checkpoint = folder / "checkpoint";
          options.checkpoint_interval = 0.05;
        }
        SmallSolve(path, 18, options, [](std::string_view) {}).run(static_cast<Path>(path));
      }
      if (threads_started > 0) return path;
    }
    return path_count;
  };
  const int clean_paths = solve_all(1);
  std::fprintf(stderr, "%d paths started no thread\n", clean_paths);
  std::exit(clean_paths == path_count && solve_all(4) < path_count ? 0 : 1);
}

TEST(CallersThreads, OneThreadStartsNone) {
#ifdef BRANCHWORK_SANITIZED
  GTEST_SKIP() << "threads are not counted under a sanitizer";
#endif
  // A new process, since TBB keeps the threads that earlier tests made it start.
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(count_threads(), ::testing::ExitedWithCode(0), "");
}

TEST(CallersThreads, TenThousandSolvesGiveTheSerialAnswersInFlatMemory) {
  constexpr int solves = 10'000, callers = 8, rounds = 5;
  std::vector<Answer> serial;
  for (int k = 0; k < solves; ++k) {
    serial.push_back(solve_number(k, 1));
    const bool conflicts = static_cast<Path>(k % path_count) == Path::iis;
    ASSERT_EQ(serial[k].status, conflicts ? Status::infeasible : Status::optimal) << k;
  }
  std::int64_t after_first_round = 0;
  for (int round = 0; round < rounds; ++round) {
    std::atomic<int> next = round * solves / rounds;
    const auto work = [&] {
      for (int k = next++; k < (round + 1) * solves / rounds; k = next++)
        EXPECT_TRUE(solve_number(k, 1) == serial[k]) << k;
    };
    std::vector<std::jthread> threads(callers);
    for (std::jthread& thread : threads) thread = std::jthread(work);
    threads.clear();
    if (round == 0) after_first_round = heap_in_use();
  }
  // The smallest leak that malloc allows, on one path, would be 18 kB.
  const std::int64_t growth = heap_in_use() - after_first_round;
  RecordProperty("heap_growth", static_cast<int>(growth));
  EXPECT_LT(growth, 16'000);
}

// With threads of its own a search may take another way, but to the same optimum.
void expect_serial_optimum(int number, int threads) {
  const auto path = static_cast<Path>(number % path_count);
  const Answer serial = SmallSolve(number, 9, {.threads = 1}).run(path);
  const Answer shared = SmallSolve(number, 9, {.threads = threads}).run(path);
  EXPECT_EQ(shared.status, serial.status) << number;
  EXPECT_NEAR(shared.objective, serial.objective, 2e-6 * std::abs(serial.objective)) << number;
}

TEST(CallersThreads, ParallelSolvesSideBySideReachTheSerialOptima) {
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 8);
  std::atomic<int> next = 0;
  std::vector<std::jthread> threads(8);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (int k = next++; k < 300; k = next++) expect_serial_optimum(k, k % 3 == 0 ? 3 : 0);
    });
  }
}

TEST(CallersThreads, ParallelSolvesInsideParallelForReachTheSerialOptima) {
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 8);
  tbb::task_arena(8).execute(
      [] { tbb::parallel_for(0, 300, [](int k) { expect_serial_optimum(k, k % 3 == 0 ? 3 : 0); }); });
}

}  // namespace
}  // namespace bw::testing
