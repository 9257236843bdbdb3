#include <gmock/gmock.h>

#include "branchwork/io.hpp"
#include "core/io/files.hpp"
#include "knapsack.hpp"
#include "scratch_folder.hpp"

namespace bw::testing {
namespace {

using ::testing::HasSubstr;

class Checkpoint : public ::testing::Test {
 protected:
  const ManyThreads many;
  const ScratchFolder folder;
  const std::string file = folder / "state";
  const Knapsack problem{17, 1};
};

TEST_F(Checkpoint, ManyShortRunsWithChangingSettingsReachTheOptimum) {
  auto result = search(problem, {.node_limit = 100, .checkpoint = file});
  int runs = 0;
  for (; result.status == Status::node_limit; ++runs) {
    const auto before = result;
    result = search(problem, {.threads = 1 + runs % 4,
                              .node_selection = all_selections[runs % 6],
                              .node_limit = 1500,
                              .deterministic = runs % 5 == 0,
                              .checkpoint = file,
                              .resume = file});
    ASSERT_GT(result.nodes, before.nodes);
    ASSERT_LE(result.bound, before.bound);
    ASSERT_GE(result.bound, problem.optimum());
  }
  EXPECT_GT(runs, 5);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(problem.value_of(*result.solution), problem.optimum());

  const auto again = search(problem, {.resume = file});
  EXPECT_EQ(again.status, Status::optimal);
  EXPECT_EQ(again.nodes, result.nodes);
}

TEST_F(Checkpoint, EveryFileWrittenOnTheWayResumes) {
  std::vector<std::string> copies;
  SearchSetup<Knapsack> setup;
  setup.log = [&](std::string_view line) {
    if (line.starts_with("Checkpoint written")) copies.push_back(io::read_stored(file));
  };
  search(problem, {.threads = 4, .checkpoint = file, .checkpoint_interval = 0}, setup);
  ASSERT_GT(copies.size(), 2);
  for (std::size_t k = 0; k < copies.size(); k += 1 + copies.size() / 8) {
    EXPECT_EQ(search(problem, {.resume = folder.write("copy", copies[k])}).objective, problem.optimum());
  }
}

TEST_F(Checkpoint, ARequestIsAnsweredOnce) {
  std::atomic<bool> request = true;
  int written = 0;
  SearchSetup<Knapsack> setup;
  setup.checkpoint_request = &request;
  setup.log = [&](std::string_view line) { written += line.starts_with("Checkpoint written"); };
  EXPECT_EQ(search(problem, {.checkpoint = file}, setup).status, Status::optimal);
  EXPECT_EQ(written, 2);  // The other is the last.
}

TEST_F(Checkpoint, NodesBelowTheDepthLimitAreKept) {
  EXPECT_EQ(search(problem, {.depth_limit = 5, .checkpoint = file}).status, Status::depth_limit);
  EXPECT_EQ(search(problem, {.resume = file}).objective, problem.optimum());
}

TEST_F(Checkpoint, RefusesDamageAnotherModelAndATighterGap) {
  search(problem, {.threads = 1, .gap = 0.05, .node_limit = 200, .checkpoint = file});
  const std::string good = io::read_stored(file);
  const auto refusal = [&](std::string_view bytes) {
    return error_of([&] { search(problem, {.gap = 0.05, .resume = folder.write("bad", bytes)}); });
  };
  for (std::size_t at = 0; at < good.size(); at += 1 + good.size() / 40) {
    std::string damaged = good;
    damaged[at] ^= 4;
    ASSERT_THAT(refusal(damaged), HasSubstr("checkpoint"));
    ASSERT_THAT(refusal(good.substr(0, at)), HasSubstr("checkpoint"));
  }
  EXPECT_THAT(error_of([&] { search(Knapsack(17, 2), {.resume = file}); }), HasSubstr("another model"));
  EXPECT_THAT(error_of([&] { search(problem, {.resume = file}); }), HasSubstr("keep its gaps"));
}

TEST_F(Checkpoint, CarriesAContext) {
  SearchSetup<Knapsack> setup;
  setup.context = "what the root found";
  search(problem, {.node_limit = 1, .checkpoint = file}, setup);
  ByteWriter fingerprint;
  problem.fingerprint(fingerprint);
  EXPECT_EQ(read_checkpoint_context(file, fingerprint.bytes()), setup.context);
}

TEST_F(Checkpoint, AFullDiskCostsNoAnswerAndABadPathNoTime) {
  const auto result = search(problem, {.checkpoint = "/dev/full"});
  EXPECT_EQ(result.objective, problem.optimum());
  EXPECT_THAT(result.checkpoint_failure, HasSubstr("No space"));
  EXPECT_THAT(error_of([&] { search(problem, {.checkpoint = folder / "no/such"}); }),
              HasSubstr("cannot write"));
}

TEST_F(Checkpoint, ReadsTheSampleOfVersion1) {
  const auto result = search(problem, {.resume = "samples/knapsack-1.checkpoint"});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, problem.optimum());
}

}  // namespace
}  // namespace bw::testing
