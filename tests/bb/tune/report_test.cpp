#include "branchwork/report.hpp"

#include <gmock/gmock.h>

#include "branchwork/io.hpp"
#include "core/numerics.hpp"
#include "scratch_folder.hpp"

namespace bw {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

int occurrences(std::string_view text, std::string_view word) {
  int count = 0;
  for (std::size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1)) ++count;
  return count;
}

struct Solved {
  Model model;
  Callbacks callbacks;
  SolveRecorder recorder{callbacks};
  Result result;

  Solved() {
    Random random(1);
    Expression weight;
    Expression profit;
    model.set_name("<script>alert(1)</script>");
    for (int j = 0; j < 20; ++j) {
      const Variable x = model.add_binary("\"<b>\\" + std::to_string(j));
      const double size = random.uniform(10, 99);
      weight += size * x;
      profit += (size + random.uniform(9, 11)) * x;
    }
    model.add_constraint(weight <= 400);
    model.maximize(profit);
    result = solve(model, {.threads = 1, .cut_effort = 0, .heuristic_effort = 0}, callbacks);
  }
};

TEST(Report, NamesStayTextInHtmlAndDot) {
  const Solved solved;
  EXPECT_EQ(occurrences(solved.recorder.html(solved.model, solved.result), "<script>"), 1);
  EXPECT_EQ(occurrences(runs_report("<script>", "<script>", read_runs("bb/tune/runs-1.csv")), "<script>"), 1);
  const std::string dot = solved.recorder.dot(solved.model);
  EXPECT_THAT(dot, HasSubstr(R"([label="\"<b>\\)"));
  EXPECT_GT(occurrences(dot, "->"), 2);
}

TEST(Report, TenMillionNodesMakeASmallPage) {
  Callbacks callbacks;
  const SolveRecorder recorder(callbacks);
  NodeReport node;
  for (node.number = 1; node.number <= 10'000'000; ++node.number) {
    node.parent = node.number / 2;
    node.depth = node.number % 300;
    callbacks.on_node(node);
    if (node.number % 100 == 0) callbacks.on_bound(static_cast<double>(node.number));
  }
  const std::string page = recorder.html({}, {});
  EXPECT_LT(page.size(), 1'000'000);
  EXPECT_THAT(page, HasSubstr("of 10000000 nodes"));
}

TEST(Report, OpensInChromiumWithItsChartsAndNoConsoleMessage) {
  const testing::ScratchFolder folder;
  if (std::system(("command -v chromium > " + folder / "where").c_str()) != 0)
    GTEST_SKIP() << "chromium is not installed";
  const Solved solved;
  const std::string runs = runs_report("Runs", "", read_runs("bb/tune/runs-1.csv"));
  for (const auto& [page, charts] :
       {std::pair(solved.recorder.html(solved.model, solved.result), 5), std::pair(runs, 2)}) {
    const std::string command =
        "chromium --headless --no-sandbox --disable-gpu --disable-background-networking "
        "--host-resolver-rules='MAP * ~NOTFOUND' "
        "--enable-logging=stderr --user-data-dir=" +
        folder / "profile" + " --dump-dom file://" + folder.write("page.html", page) + " > " +
        folder / "dom" + " 2> " + folder / "log";
    ASSERT_EQ(std::system(command.c_str()), 0) << read_text(folder / "log");
    EXPECT_EQ(occurrences(read_text(folder / "dom"), "<svg"), charts);
    EXPECT_THAT(read_text(folder / "dom"), HasSubstr("data-state=\"ready\""));
    EXPECT_THAT(read_text(folder / "log"), Not(HasSubstr("CONSOLE")));
  }
}

}  // namespace
}  // namespace bw
