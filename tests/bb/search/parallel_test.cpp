#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <mutex>
#include <set>
#include <thread>

#include "core/parallel/threads.hpp"
#include "knapsack.hpp"

namespace bw::testing {
namespace {

// Records whether two guarded calls ever overlapped.
struct Overlap {
  void visit() {
    if (inside.exchange(true)) happened = true;
    std::this_thread::yield();
    inside = false;
  }
  std::atomic<bool> inside = false, happened = false;
};

// Its workers learn a number that steers the branching, so any race would change the tree.
struct Learner : Knapsack {
  using Knapsack::Knapsack;
  struct Workspace {
    std::int64_t known = 0, fresh = 0;
  };
  Workspace make_workspace(int) { return {}; }
  void publish(Workspace& workspace) {
    overlap.visit();
    total += std::exchange(workspace.fresh, 0);
  }
  void collect(Workspace& workspace) {
    overlap.visit();
    workspace.known = total;
  }
  void expand(const Node& node, Expansion<Learner>& out, Workspace& workspace) {
    out.count(workspace.known % 7 + static_cast<int>(out.global_bound() > 2 * out.incumbent_value()),
              workspace.known % 5);
    ++workspace.fresh;
    Knapsack::expand(node, out);
  }
  std::int64_t total = 0;
  Overlap overlap;
};

// A full binary tree with no bounds, whose nodes own memory.
struct Full {
  using Node = std::shared_ptr<int>;
  using Solution = int;
  Node root() const { return token; }
  void expand(const Node& node, Expansion<Full>& out) const {
    visit(out);
    if (out.depth() == height) return;
    out.child(node, 0);
    out.child(node, 0);
  }
  int height;
  std::function<void(Expansion<Full>&)> visit = [](auto&) {};
  Node token = std::make_shared<int>();
};

TEST(Parallel, EveryNodeIsExpandedOnce) {
  const ManyThreads many;
  for (const NodeSelection selection : all_selections) {
    for (const int threads : {2, 8, 64}) {
      std::atomic<int> visits = 0;
      const Full problem{14, [&](auto&) { ++visits; }};
      EXPECT_EQ(
          search(problem, {.threads = threads, .node_selection = selection, .deterministic = threads == 8})
              .nodes,
          32767);
      EXPECT_EQ(visits, 32767);
      EXPECT_EQ(problem.token.use_count(), 1);
    }
  }
}

TEST(Parallel, DeterministicRunsAgreeAtEveryThreadCount) {
  const ManyThreads many;
  for (const NodeSelection selection : all_selections) {
    for (const std::int64_t work_limit : {unlimited, std::int64_t{50000}}) {
      std::set<std::tuple<Status, double, double, std::uint32_t, std::int64_t, std::int64_t, std::int64_t>>
          outcomes;
      for (const int threads : {1, 2, 3, 8}) {
        const auto r = search(Learner(17, 5), {.threads = threads,
                                               .node_selection = selection,
                                               .work_limit = work_limit,
                                               .deterministic = true});
        outcomes.emplace(r.status, r.objective, r.bound, r.solution.value_or(0), r.nodes, r.iterations,
                         r.work);
      }
      EXPECT_EQ(outcomes.size(), 1);
    }
  }
}

TEST(Parallel, OneThreadIsRepeatableWithoutAsking) {
  const auto first = search(Learner(20, 6), {.threads = 1});
  const auto second = search(Learner(20, 6), {.threads = 1});
  EXPECT_EQ(first.nodes, second.nodes);
  EXPECT_EQ(first.iterations, second.iterations);
}

TEST(Parallel, LearningAndCallbacksNeverOverlapAndNothingLearntIsLost) {
  const ManyThreads many;
  Learner problem(17, 7);
  Overlap callbacks;
  std::int64_t seen = 0;
  double last = 0;
  SearchSetup<Learner> setup;
  setup.log = [&](std::string_view) { callbacks.visit(); };
  setup.on_incumbent = [&](std::uint32_t, double value) {
    callbacks.visit();
    EXPECT_GT(value, std::exchange(last, value));
  };
  setup.on_node = [&](const Knapsack::Node& node, const NodeVisit& visit) {
    if (visit.number % 64 == 0) callbacks.visit();
    EXPECT_EQ(visit.number, ++seen);
    EXPECT_EQ(visit.depth, node.next);
  };
  const auto result = search(problem, {.threads = 8}, setup);
  EXPECT_FALSE(callbacks.happened);
  EXPECT_FALSE(problem.overlap.happened);
  EXPECT_EQ(seen, result.nodes);
  EXPECT_EQ(problem.total, result.nodes);
  EXPECT_EQ(last, problem.optimum());
}

TEST(Parallel, AnExceptionOnAHelperReachesTheCallerAndLeaksNoNode) {
  const ManyThreads many;
  for (const bool deterministic : {false, true}) {
    const auto caller = std::this_thread::get_id();
    const Full problem{60, [&](auto&) {
                         if (std::this_thread::get_id() != caller) throw std::domain_error("helper");
                       }};
    EXPECT_THROW(
        search(problem,
               {.threads = 4, .node_selection = NodeSelection::depth_first, .deterministic = deterministic}),
        std::domain_error);
    EXPECT_EQ(problem.token.use_count(), 1);
  }
}

TEST(Parallel, AStopRequestEndsAnEndlessSearch) {
  const ManyThreads many;
  std::stop_source source;
  SearchSetup<Full> setup;
  setup.stop = source.get_token();
  const Full problem{60, [&](auto& out) {
                       if (out.worker() == 2) source.request_stop();
                     }};
  EXPECT_EQ(search(problem, {.threads = 4}, setup).status, Status::interrupted);
}

TEST(Parallel, SearchesRunInsideTheCallersTasksAndMayStartTheirOwn) {
  const ManyThreads many;
  run_in_parallel(8, [](int seed) {
    const Knapsack problem(16, seed);
    EXPECT_EQ(search(problem, {.threads = seed % 2 * 3, .deterministic = seed > 5}).objective,
              problem.optimum());
  });
  const Full outer{6, [](auto&) { EXPECT_EQ(search(Full{7}).nodes, 255); }};
  EXPECT_EQ(search(outer, {.threads = 4}).nodes, 127);
}

auto thread_count() { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); }

// The death test's child is a fresh process, in which TBB has started nothing.
TEST(ParallelDeathTest, OneThreadOrASmallTreeStartsNoThread) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto run = [] {
    const auto before = thread_count();
    const ManyThreads many;
    search(Full{14}, {.threads = 1});
    const Full slow{2, [](auto&) { std::this_thread::sleep_for(std::chrono::milliseconds(3)); }};
    search(slow, {.threads = 8});
    search(slow, {.threads = 8, .deterministic = true});
    std::_Exit(static_cast<int>(thread_count() - before));
  };
  EXPECT_EXIT(run(), ::testing::ExitedWithCode(0), "");
}

TEST(Parallel, TheChildOfAForkSearchesSerially) {
  const Knapsack problem(18, 8);
  search(problem, {.threads = 2});
  const pid_t child = fork();
  if (child == 0) {
    const auto result = search(problem, {.threads = 2});
    std::_Exit(result.threads == 1 && result.objective == problem.optimum() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

}  // namespace
}  // namespace bw::testing
