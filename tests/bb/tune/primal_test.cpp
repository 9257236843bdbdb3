// The measures in runs-2.csv were worked out from their definition, and the peers' test reads them too.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "branchwork/bench.hpp"
#include "branchwork/io.hpp"
#include "branchwork/report.hpp"
#include "scratch_folder.hpp"

namespace bw {
namespace {

using ::testing::HasSubstr;

const std::string sample_of_runs = "bb/tune/runs-2.csv";

TEST(PrimalMeasures, AreComputedAnewFromTheIncumbentsOfVersionTwo) {
  const auto runs = read_runs(sample_of_runs);
  EXPECT_EQ(to_csv(runs), read_text(sample_of_runs));
  EXPECT_EQ(to_json(runs), read_text("bb/tune/runs-2.json"));
  // Without its betters, a run is its own reference.
  const auto alone = primal_measures(std::span(runs).subspan(3, 1))[0].value_or(PrimalMeasures{});
  EXPECT_EQ(alone.gap, 0);
  EXPECT_EQ(alone.integral, 2);
}

TEST(PrimalMeasures, EndWithTheRunIfItHasNoLimit) {
  const std::vector<BenchRun> runs = {{.model = "m",
                                       .verdict = Verdict::unsolved,
                                       .seconds = 5,
                                       .primal = PrimalRecord{Sense::minimize, {{1, -3}}, -4}}};
  EXPECT_EQ(primal_measures(runs)[0].value_or(PrimalMeasures{}).integral, 1 + 4 * 0.25);
}

TEST(PrimalMeasures, AreAveragedOverTheModelsThatHaveThem) {
  const auto runs = read_runs(sample_of_runs);
  EXPECT_THAT(format_summary(runs), HasSubstr("25.000%      4.2500  a\n"));
  EXPECT_THAT(format_summary(runs), HasSubstr("50.000%      6.6667  b\n"));
  EXPECT_THAT(runs_report("", "", runs), HasSubstr("6.6667"));
}

TEST(PrimalMeasures, ComeFromTheFoldersValuesInABenchmark) {
  const testing::ScratchFolder folder;
  const std::string whole = folder.write("whole.lp", "max\n x\nst\n c: 2 x <= 7\nGeneral\n x\nEnd\n");
  const std::string linear = folder.write("linear.lp", "max\n x\nst\n c: x <= 4\nEnd\n");
  const std::string broken = folder.write("broken.lp", "nonsense");
  const std::string clash = folder.write("clash.lp", "nonsense");
  EXPECT_FALSE(known_value(whole));
  const std::string solu = folder.write("reference.solu", "=opt= whole 3\n=best= linear 3\n=inf= clash\n");
  EXPECT_EQ(known_value(whole), 3);
  EXPECT_EQ(known_value(clash), infinity);
  EXPECT_FALSE(known_value(broken));

  std::vector<double> gaps;
  for (const auto& each : primal_measures(bench({{whole, linear, broken, clash}, solu, {.threads = 1}})))
    gaps.push_back(each ? each->gap : -1);
  EXPECT_THAT(gaps, ::testing::ElementsAre(0, 0.25, 1, -1));
}

TEST(IncumbentRecorder, KeepsTheCallbackAndEndsWithTheAnswer) {
  int heard = 0;
  Callbacks callbacks{.on_incumbent = [&](const PointView&) { ++heard; }};
  const IncumbentRecorder recorder(callbacks);
  for (const double objective : {1.0, 2.0}) callbacks.on_incumbent({{}, objective});
  EXPECT_EQ(heard, 2);
  Result result;
  EXPECT_TRUE(recorder.record(result).incumbents.empty());
  result.objective = 2;
  EXPECT_EQ(recorder.record(result).incumbents.size(), 2);
  result.objective = 3;
  ASSERT_EQ(recorder.record(result).incumbents.size(), 3);
  EXPECT_EQ(recorder.record(result).incumbents.back().objective, 3);
}

TEST(RunFiles, KeepEveryJsonKeyOfVersionOne) {
  const auto before = nlohmann::json::parse(read_text("bb/tune/runs-1.json"))["runs"];
  const auto now = nlohmann::json::parse(to_json(read_runs("bb/tune/runs-1.csv")))["runs"];
  ASSERT_EQ(now.size(), before.size());
  for (std::size_t k = 0; k < now.size(); ++k) {
    for (const auto& item : before[k].items()) EXPECT_EQ(now[k].at(item.key()), item.value());
    EXPECT_TRUE(now[k].at("primal_gap").is_null());
  }
}

TEST(RunFiles, RefuseADamagedRecordAndALaterFormat) {
  const testing::ScratchFolder folder;
  const auto error = [&](const std::string& fields) {
    const std::string header = "model,verdict,format,sense,reference,incumbents\n";
    return testing::error_of([&] { read_runs(folder.write("runs.csv", header + "m,solved," + fields)); });
  };
  EXPECT_THAT(error("3,minimize,,"), HasSubstr("'format'"));
  EXPECT_THAT(error("2,upward,,"), HasSubstr("upward"));
  EXPECT_THAT(error("2,minimize,low,"), HasSubstr("runs.csv:2"));
  EXPECT_THAT(error("2,minimize,,1:2 3"), HasSubstr("SECONDS:OBJECTIVE"));
  EXPECT_THAT(error("2,minimize,,1:"), HasSubstr("runs.csv:2"));
}

}  // namespace
}  // namespace bw
