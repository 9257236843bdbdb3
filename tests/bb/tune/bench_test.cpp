#include "branchwork/bench.hpp"

#include <gmock/gmock.h>

#include <sstream>

#include "branchwork/io.hpp"
#include "scratch_folder.hpp"

namespace bw {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::HasSubstr;

auto is(Verdict verdict) { return Field(&BenchRun::verdict, verdict); }

constexpr std::string_view three = "Maximize\n x\nSubject To\n c: 2 x <= 7\nGeneral\n x\nEnd\n";

TEST(Bench, SolvesTheGeneratedSetToItsKnownValues) {
  const testing::ScratchFolder folder;
  generate_models(folder / "set");
  const auto runs = bench({list_models(folder / "set"), folder / "set/reference.solu", {.threads = 1}});
  EXPECT_EQ(runs.size(), 8);
  EXPECT_THAT(runs, Each(is(Verdict::solved)));
  EXPECT_THROW(generate_models(folder / "set"), Error);
}

TEST(Bench, FlagsEachWrongReferenceAndOutlivesABadFile) {
  const testing::ScratchFolder folder;
  folder.write("a.lp", "nonsense");
  for (const std::string name : {"b", "c", "d", "e", "f"}) folder.write(name + ".lp", three);
  const std::string solu = folder.write(
      "r.solu", "\xef\xbb\xbf=OPT=\tb 3\r\n\r\n=opt= c 0.2D+1 \r=best= d 4\n=Inf= e\n=best= f 2");
  EXPECT_THAT(bench({list_models(folder / ""), solu}),
              ElementsAre(is(Verdict::failed), is(Verdict::solved), is(Verdict::wrong), is(Verdict::wrong),
                          is(Verdict::wrong), is(Verdict::solved)));
  EXPECT_THAT(testing::error_of([&] {
                bench({{}, folder.write("bad.solu", "=opt= b\n")});
              }),
              HasSubstr("bad.solu:1"));
}

TEST(Bench, AnInterruptedGridGoesOnWithoutRepeats) {
  const testing::ScratchFolder folder;
  const std::stop_source stop;
  BenchPlan plan{.files = {folder.write("a.lp", three)},
                 .axes = {{"threads", {"1", "2"}}, {"presolve", {"true", "false"}}},
                 .seeds = 2};
  int calls = 0;
  plan.stop = stop.get_token();
  plan.on_run = [&](std::span<const BenchRun>, std::size_t total) {
    EXPECT_EQ(total, 8);
    if (++calls == 3) std::stop_source(stop).request_stop();
  };
  plan.done = read_runs(folder.write("runs.csv", to_csv(bench(plan))));
  EXPECT_EQ(plan.done.size(), 3);
  plan.stop = {};
  EXPECT_EQ(bench(plan).size(), 8);
  EXPECT_EQ(calls, 8);
}

TEST(RunFiles, VersionOneKeepsNamesAsText) {
  const auto runs = read_runs("bb/tune/runs-1.csv");
  ASSERT_EQ(runs.size(), 3);
  EXPECT_EQ(runs[0].model, "=1+1");
  EXPECT_EQ(runs[1].detail, "a \"b\", c");
  // Each line of version 2 starts as it did in version 1, up to the number of the format.
  std::istringstream lines(read_text("bb/tune/runs-1.csv"));
  for (std::string line; std::getline(lines, line);)
    EXPECT_THAT(to_csv(runs), HasSubstr(line.substr(0, line.size() - 1)));
  const testing::ScratchFolder folder;
  EXPECT_EQ(to_csv(read_runs(folder.write("again.csv", to_csv(runs)))), to_csv(runs));
  EXPECT_THAT(to_json(runs), HasSubstr(R"("detail": "a \"b\", c")"));
  EXPECT_THAT(to_json(runs), HasSubstr(R"("objective": null)"));
  // √((3 + 1)(10 + 1)) − 1
  EXPECT_THAT(format_summary(runs), HasSubstr("5.6332  threads=1"));
}

}  // namespace
}  // namespace bw
