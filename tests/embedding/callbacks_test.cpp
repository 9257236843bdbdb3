// Callbacks that are slow, or that use TBB themselves.
#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

#include <branchwork/branchwork.hpp>
#include <branchwork/search.hpp>
#include <thread>

#include "market_split.hpp"

namespace bw::testing {
namespace {

TEST(CallersCallbacks, MayWaitForTasksOfTheirOwn) {
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 8);
  std::atomic<int> inside = 0;
  int calls = 0;
  const auto use_tbb = [&](const auto&...) {
    EXPECT_EQ(++inside, 1);
    ++calls;
    tbb::parallel_for(0, 4, [](int k) { std::this_thread::sleep_for(std::chrono::microseconds(40 * k)); });
    --inside;
  };
  const Model model = market_split(3);
  for (int round = 0; round < 20; ++round) {
    const Options options{.threads = 8, .node_limit = 500, .deterministic = round % 4 == 0};
    solve(model, options, {.log = use_tbb, .on_incumbent = use_tbb, .on_bound = use_tbb});
  }
  EXPECT_GT(calls, 100);
}

// A tree without end or solution.
struct Thicket {
  using Node = int;
  using Solution = int;
  Node root() const { return 0; }
  void expand(Node depth, Expansion<Thicket>& out) const {
    ++expansions;
    for (int child = 0; child < 2 && depth < 60; ++child) out.child(depth + 1, 0);
  }
  std::atomic<std::int64_t>& expansions;
};

TEST(CallersCallbacks, ASlowOneHoldsUpNoOtherWorker) {
  constexpr std::int64_t many_slices = 2'000'000;  // Nodes.
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 4);
  std::atomic<std::int64_t> expansions = 0;
  std::stop_source stop;
  SearchSetup<Thicket> setup;
  setup.stop = stop.get_token();
  const std::thread::id caller = std::this_thread::get_id();
  bool others_went_on = false;
  // On a helper, since the calling thread is sure to be at work meanwhile.
  setup.on_bound = [&](double) {
    if (std::this_thread::get_id() == caller || stop.stop_requested()) return;
    const std::int64_t goal = expansions + many_slices;
    for (int nap = 0; nap < 60'000 && expansions < goal; ++nap)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    others_went_on = expansions >= goal;
    stop.request_stop();
  };
  search(Thicket{expansions}, {.threads = 4, .node_selection = NodeSelection::depth_first}, setup);
  EXPECT_TRUE(others_went_on);
}

}  // namespace
}  // namespace bw::testing
