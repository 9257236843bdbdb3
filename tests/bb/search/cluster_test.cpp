// The protocol between ranks.
#include <gmock/gmock.h>

#include "knapsack.hpp"
#include "scratch_folder.hpp"
#include "thread_ranks.hpp"

namespace bw::testing {
namespace {

using ::testing::Each;
using ::testing::HasSubstr;

template <class Body>
auto on_ranks(int ranks, Body body) {
  return on_thread_ranks(ranks, [&](Cluster& cluster) {
    SearchSetup<Knapsack> setup;
    setup.cluster = &cluster;
    return body(setup);
  });
}

TEST(Cluster, EveryRankGetsTheOptimumAndEveryNodeCountsOnce) {
  const ManyThreads many;
  int workers = 0;
  for (int ranks = 1; ranks <= 8; ++ranks) {
    const Knapsack problem(18, ranks);
    std::atomic<std::int64_t> visits = 0;
    std::atomic<int> ranks_that_worked = 0;
    const auto results = on_ranks(ranks, [&](SearchSetup<Knapsack> setup) {
      setup.on_node = [&](const auto&, const NodeVisit& visit) {
        ++visits;
        ranks_that_worked += visit.number == 1;
      };
      setup.log = [&](std::string_view) { EXPECT_EQ(setup.cluster->rank(), 0); };
      return search(problem, {.threads = 1 + ranks % 2, .node_selection = all_selections[ranks % 6]}, setup);
    });
    for (const auto& result : results) {
      EXPECT_EQ(result.status, Status::optimal);
      EXPECT_EQ(result.objective, problem.optimum());
      EXPECT_EQ(result.solution, results[0].solution);
      EXPECT_EQ(result.nodes, visits);
    }
    workers += ranks_that_worked;
  }
  EXPECT_GT(workers, 16);
}

TEST(Cluster, CheckpointsMoveBetweenAnyNumbersOfRanks) {
  const ScratchFolder folder;
  const Knapsack problem(20, 3);
  Options options{
      .threads = 1, .node_limit = 20000, .checkpoint = folder / "state", .checkpoint_interval = 0.01};
  SearchResult<std::uint32_t> result;
  int runs = 0;
  do {
    result = on_ranks(5 - runs++ % 5, [&](const auto& setup) { return search(problem, options, setup); })[0];
    ASSERT_GE(result.bound, problem.optimum());
    options.resume = options.checkpoint;
  } while (result.status == Status::node_limit);
  EXPECT_GT(runs, 1);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, problem.optimum());
}

TEST(Cluster, SearchesMayFollowEachOther) {
  const auto right = on_ranks(4, [](const auto& setup) {
    int count = 0;
    for (int seed = 0; seed < 10; ++seed) {
      const Knapsack problem(4 + seed, seed);
      count += search(problem, {.threads = 1}, setup).objective == problem.optimum();
    }
    return count;
  });
  EXPECT_THAT(right, Each(10));
}

TEST(Cluster, AStopOrAnExceptionOnOneRankEndsAll) {
  const Knapsack endless(31, 1);
  const auto statuses = on_ranks(4, [&](SearchSetup<Knapsack> setup) {
    std::stop_source source;
    setup.stop = source.get_token();
    if (setup.cluster->rank() == 3) setup.on_node = [&](const auto&, const auto&) { source.request_stop(); };
    return search(endless, {.threads = 1}, setup).status;
  });
  EXPECT_THAT(statuses, Each(Status::interrupted));

  const auto errors = on_ranks(4, [&](SearchSetup<Knapsack> setup) {
    if (setup.cluster->rank() == 3) setup.on_node = [](const auto&, const auto&) { throw Error("bad luck"); };
    return error_of([&] { search(endless, {.threads = 1}, setup); });
  });
  EXPECT_THAT(errors, Each(HasSubstr("bad luck")));
}

TEST(Cluster, RefusesRanksWithDifferentProblems) {
  const auto errors = on_ranks(3, [](const auto& setup) {
    return error_of([&] { search(Knapsack(10, setup.cluster->rank() / 2), {.threads = 1}, setup); });
  });
  EXPECT_THAT(errors, Each(HasSubstr("different problems")));
}

TEST(Cluster, ABadOptionOnOneRankEndsAll) {
  const Knapsack problem(18, 1);
  for (int culprit = 0; culprit < 4; ++culprit) {
    const auto errors = on_ranks(4, [&](const SearchSetup<Knapsack>& setup) -> std::string {
      try {
        search(problem, {.threads = 1, .gap = setup.cluster->rank() == culprit ? -1.0 : 0.0}, setup);
        return "no error";
      } catch (const Error& error) {
        return error.what();
      }
    });
    EXPECT_THAT(errors, Each(HasSubstr("option gap")));
  }
}

}  // namespace
}  // namespace bw::testing
