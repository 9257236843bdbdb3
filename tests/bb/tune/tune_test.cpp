#include "branchwork/tune.hpp"

#include <gmock/gmock.h>

#include "core/numerics.hpp"

namespace bw {
namespace {

// Trials that take no real time, but report a noisy time that depends on the options.
struct Simulation {
  std::function<double(const Options&)> seconds;
  Random random{1};
  double spent = 0;

  Tuning run(const TuneSettings& settings) {
    const auto trial = [&](int instance, const Options& options) {
      const double needed = (1 + instance) * seconds(options) * random.uniform(0.9, 1.1);
      spent += std::min(needed, options.time_limit);
      return TrialOutcome{needed <= options.time_limit, std::min(needed, options.time_limit),
                          1 - options.time_limit / needed};
    };
    return tune(3, trial, settings);
  }
};

TEST(Tune, CombinesWhatPaysAndKeepsToItsBudget) {
  Simulation simulation{[](const Options& options) {
    const double order = options.node_selection == NodeSelection::depth_first     ? 0.5
                         : options.node_selection == NodeSelection::breadth_first ? 4
                                                                                  : 1;
    return order * (options.threads <= 4 ? 4.0 / options.threads : options.threads / 4.0);
  }};
  const Tuning tuning =
      simulation.run({1000, {.threads = 8, .node_selection = NodeSelection::breadth_first}});
  EXPECT_TRUE(tuning.improved);
  EXPECT_EQ(tuning.options.node_selection, NodeSelection::depth_first);
  EXPECT_EQ(tuning.options.threads, 4);
  EXPECT_EQ(tuning.useful_threads, 4);
  EXPECT_GT(tuning.speed_up, 4);
  EXPECT_LE(simulation.spent, 1000);
  EXPECT_GE(simulation.spent, 900);
}

TEST(Tune, KeepsTheStartWhenAllIsNoise) {
  Simulation simulation{[](const Options&) { return 0.1; }};
  const Tuning tuning = simulation.run({100, {.threads = 2}});
  EXPECT_FALSE(tuning.improved);
  EXPECT_THAT(tuning.conclusion, ::testing::HasSubstr("noise"));
  EXPECT_EQ(tuning.useful_threads, 1);
}

TEST(Tune, GoesByTheGapWhereNothingFinishes) {
  const Trial trial = [](int, const Options& options) {
    return TrialOutcome{false, options.time_limit,
                        options.node_selection == NodeSelection::best_bound ? 0.01 : 0.3};
  };
  EXPECT_EQ(tune(1, trial, {100, {.threads = 1}}).options.node_selection, NodeSelection::best_bound);
  EXPECT_THROW(tune(1, trial, {-1}), Error);
}

// Nothing finishes. Depth first has a good point at once, breadth first the best one just before the limit,
// and best bound a poor point but the smallest proven gap.
TrialOutcome stop_at_the_limit(int, const Options& options) {
  const double limit = options.time_limit;
  TrialOutcome outcome{false, limit, 0.3, PrimalRecord{Sense::minimize, {{limit / 2, 200}}}};
  if (options.node_selection == NodeSelection::depth_first)
    outcome.primal = PrimalRecord{Sense::minimize, {{0, 101}}};
  if (options.node_selection == NodeSelection::breadth_first)
    outcome.primal = PrimalRecord{Sense::minimize, {{0.9 * limit, 100}}};
  if (options.node_selection == NodeSelection::best_bound) outcome.gap = 0.2;
  return outcome;
}

TEST(Tune, EachRankingHasItsOwnWinner) {
  for (const auto& [ranking, winner] : {std::pair(RankBy::automatic, NodeSelection::depth_first),
                                        std::pair(RankBy::time, NodeSelection::best_bound),
                                        std::pair(RankBy::primal_integral, NodeSelection::depth_first),
                                        std::pair(RankBy::primal_gap, NodeSelection::breadth_first)}) {
    const Tuning tuning =
        tune(1, stop_at_the_limit, {.budget = 1e6, .start = {.threads = 1}, .ranking = ranking});
    EXPECT_EQ(tuning.options.node_selection, winner) << tuning.conclusion;
    EXPECT_THAT(tuning.conclusion, ::testing::HasSubstr("mean primal gap and integral"));
  }
}

TEST(Tune, MeasuresAgainstTheKnownValue) {
  const TuneSettings settings{
      .budget = 1e6, .start = {.threads = 1}, .ranking = RankBy::primal_gap, .references = {50}};
  EXPECT_THAT(tune(1, stop_at_the_limit, settings).conclusion, ::testing::HasSubstr("the start's 75%"));
  EXPECT_THROW(tune(2, stop_at_the_limit, settings), Error);
  const Trial silent = [](int, const Options&) { return TrialOutcome{true, 1}; };
  EXPECT_THROW(tune(1, silent, settings), Error);
}

}  // namespace
}  // namespace bw
