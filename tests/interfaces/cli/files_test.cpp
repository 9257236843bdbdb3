// The command with inputs past its limits, and with outputs that fail.
#include <gmock/gmock.h>

#include "command.hpp"

namespace bw::testing {
namespace {

using ::testing::HasSubstr;

class CommandFiles : public ::testing::Test {
 protected:
  static Finished after(const std::string& setup, const Words& words) {
    Words line = {"/bin/bash", "-o", "pipefail", "-c", setup, "bash", BRANCHWORK_COMMAND};
    line.insert(line.end(), words.begin(), words.end());
    return Process(line).wait();
  }

  // No file can grow, so both streams go through a pipe.
  static Finished on_a_full_disk(const Words& words) {
    return after(R"((ulimit -f 0; exec "$@") 2>&1 | cat)", words);
  }

  static void expect_refusal_in_little_memory(const std::string& file, const char* cause) {
    const Finished run = after(little_memory + R"(exec "$@")", {"solve", file});
    EXPECT_EQ(run.status, 2) << cause;
    EXPECT_THAT(run.errors, HasSubstr(cause));
  }

#ifdef BRANCHWORK_SANITIZED  // The sanitizer reserves terabytes of addresses.
  static inline const std::string little_memory;
#else
  static inline const std::string little_memory = "ulimit -v 300000; ";
#endif
  const ScratchFolder folder;
  const std::string small = "samples/two_integers.lp";
};

TEST_F(CommandFiles, AFileOverTheSizeLimitIsNotRead) {
  const std::string path = folder.write("huge", "");
  std::filesystem::resize_file(path, std::uintmax_t{17} << 30);  // A hole, which takes no room.
  expect_refusal_in_little_memory(path, "larger than the limit of 16 GB");
}

TEST_F(CommandFiles, ADecompressionBombIsRefusedEarly) {
  Model model;
  model.set_name(std::string(8 << 20, 'a'));
  for (const std::string name : {"part.mps.bz2", "part.mps.xz"}) {
    write_model(model, folder / name);
    std::ofstream bomb(folder / "bomb", std::ios::binary);
    for (int k = 0; k < 500; ++k) bomb << std::ifstream(folder / name, std::ios::binary).rdbuf();
    bomb.close();
    expect_refusal_in_little_memory(folder / "bomb", "expands past the limit of 1000 times");
  }
}

TEST_F(CommandFiles, AHeaderThatClaimsABillionVariablesAllocatesNothing) {
  const std::string rest = " 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n";
  const auto header = [&](const std::string& sizes) {
    return folder.write("a.nl", "g3 1 1 0\n" + sizes + rest);
  };
  expect_refusal_in_little_memory(header("1000000000 0 1\n"),
                                  "a.nl:2: the file is too short to hold 1000000000");
  expect_refusal_in_little_memory(header("1 4000000000 1\n"),
                                  "a.nl:2: the count 4000000000 is past the limit");

  std::string deep = "1 0 1\n" + rest + "O0 0\n";
  for (int level = 0; level <= 1'000'000; ++level) deep += "o15\n";
  expect_refusal_in_little_memory(header(deep), "a.nl:1000012: the expression is nested past the limit");
}

TEST_F(CommandFiles, TheContentsTellTheFormat) {
  for (const char* name : {"model.nl", "model.MPS", "model"})
    EXPECT_EQ(branchwork({"solve", folder.write(name, read_text(small)), "--json", "-"}).json()["objective"],
              21);
}

TEST_F(CommandFiles, OptionsAndSolutionsMayComeFromStandardInput) {
  const auto piping = [&](const char* text, const Words& words) {
    return Process(command_line(words), folder.write("input", text)).wait();
  };
  EXPECT_EQ(piping("relax on", {"solve", small, "--options", "-", "--json", "-"}).json()["objective"], 22.5);
  EXPECT_THAT(piping("x 7", {"check", small, "-"}).output, HasSubstr("objective 21"));
  EXPECT_THAT(piping("", {"check", "-", "-"}).errors, HasSubstr("only one file"));
}

TEST_F(CommandFiles, EveryOutputPathIsCheckedBeforeTheWork) {
  const std::string endless = market_split(folder, 6);
  const std::string bad = folder / "no/such.lp";
  std::vector<Words> cases = {
      {"tune", endless, "--budget", "1e6", "--out", bad},
      {"tune", endless, "--budget", "1e6", "--out", "-", "--report", bad},
      {"convert", folder / "absent", bad},
      {"solve", endless, "--solution", folder / ""},
      {"solve", endless, "--solution", endless},
      {"solve", endless, "--solution", folder / "twice", "--json", folder / "./twice"}};
  for (const char* flag : {"--json", "--solution", "--report", "--tree", "--checkpoint", "--write-basis",
                           "--ranges", "--iis-model"}) {
    cases.push_back({"solve", endless, flag, bad});
  }
  for (const char* flag : {"--csv", "--json", "--report"}) cases.push_back({"bench", folder / "", flag, bad});
  for (const Words& words : cases) {
    const Finished run = branchwork(words);
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.errors, HasSubstr("cannot write"));
    EXPECT_EQ(run.output, "") << words[2];
  }
  EXPECT_THAT(branchwork({"solve", endless, "--iis-model", folder / "a.txt"}).errors,
              HasSubstr("must end in"));
}

TEST_F(CommandFiles, AFullDiskCostsNeitherTheAnswerNorTheOldFile) {
  const std::string kept = folder.write("kept.lp", "old");
  const std::string clash = folder.write("clash", "min\n x\nst\n a: x <= -1\nend");
  const auto expect = [&](const Words& words, const char* answer) {
    const Finished run = on_a_full_disk(words);
    EXPECT_EQ(run.status, 2) << words[2];
    EXPECT_THAT(run.output, HasSubstr("kept.lp: cannot write"));
    EXPECT_THAT(run.output, HasSubstr(answer));
    EXPECT_EQ(read_text(kept), "old");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / ""), {}), 2);
  };
  for (const char* flag : {"--json", "--solution", "--report", "--tree", "--checkpoint"})
    expect({"solve", small, flag, kept, "--quiet"}, "objective 21");
  for (const char* flag : {"--write-basis", "--ranges"})
    expect({"solve", small, flag, kept, "--quiet", "--relax"}, "objective 22.5");
  expect({"solve", clash, "--iis-model", kept, "--quiet"}, "ended as infeasible");
  expect({"bench", "samples", "--csv", kept, "--quiet"}, "model,setting,seed");
  expect({"tune", small, "--out", kept, "--budget", "0.1", "--quiet"}, "# branchwork options");
}

TEST_F(CommandFiles, AFullDiskDoesNotCostAmplsAnswer) {
  const std::string stub = folder / "stub";
  folder.write(
      "stub.nl",
      "g3 1 1 0\n1 0 1\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\nb\n2 3\nG0 1\n0 2\n");
  folder.write("stub.sol", "old");
  const Finished run = on_a_full_disk({stub, "-AMPL"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.output, HasSubstr("objective 6"));
  EXPECT_EQ(read_text(stub + ".sol"), "old");
}

TEST_F(CommandFiles, AFullStandardOutputIsReported) {
  const Finished run = after(R"(exec "$@" >/dev/full)", {"solve", small, "--solution", folder / "best"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.errors, HasSubstr("standard output: cannot write"));
  EXPECT_THAT(run.errors, HasSubstr("objective 21"));
  EXPECT_EQ(read_text(folder / "best"), read_text("samples/solution-1.txt"));
}

}  // namespace
}  // namespace bw::testing
