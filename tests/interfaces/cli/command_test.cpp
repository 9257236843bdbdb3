#include "command.hpp"

#include <gmock/gmock.h>

namespace bw::testing {
namespace {

using ::testing::HasSubstr;

class Command : public ::testing::Test {
 protected:
  const ScratchFolder folder;
  const std::string small = "samples/two_integers.lp";
  const std::string state = folder / "state";
};

TEST_F(Command, JsonOnStandardOutputStandsAlone) {
  const Finished run = branchwork({"solve", small, "--json", "-"});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.errors, HasSubstr("optimal"));
  const auto json = run.json();
  EXPECT_EQ(json["status"], "optimal");
  EXPECT_EQ(json["sense"], "maximize");
  EXPECT_EQ(json["objective"], 21);
  EXPECT_EQ(json["violations"], nlohmann::json({{"bounds", 0}, {"rows", 0}, {"integrality", 0}}));
  EXPECT_THAT(run.errors, ::testing::AllOf(HasSubstr("Ranges: matrix"), HasSubstr("Violation  bounds 0")));
  EXPECT_EQ(json["variables"][0]["value"], 7);
  EXPECT_TRUE(json["variables"][0]["upper"].is_null());
  EXPECT_EQ(json["constraints"][0]["name"], "room");
  for (const char* key :
       {"version", "detail", "bound", "gap", "nodes", "iterations", "work", "seconds", "threads"}) {
    EXPECT_TRUE(json.contains(key)) << key;
  }
  EXPECT_EQ(branchwork({"solve", small, "--quiet"}).output, "");
}

TEST_F(Command, IncumbentsEndWithTheAnswer) {
  const std::string text = branchwork({"solve", small, "--quiet", "--incumbents", "-"}).output;
  EXPECT_THAT(text, ::testing::StartsWith("# branchwork incumbents 1\n"));
  EXPECT_THAT(text, ::testing::EndsWith(" 21\n"));
}

TEST_F(Command, TuneNamesItsRankings) {
  const Finished run = branchwork({"tune", small, "--out", "-", "--rank-by", "luck"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.errors, HasSubstr("primal-integral"));
}

TEST_F(Command, FlagsWinOverTheOptionsFile) {
  const std::string options = folder.write("options", "relax = true\nlog-level = 2\n");
  EXPECT_EQ(branchwork({"solve", small, "--options", options, "--json", "-"}).json()["objective"], 22.5);
  const Finished run = branchwork({"solve", small, "--no-relax", "--options", options, "--json", "-"});
  EXPECT_EQ(run.json()["objective"], 21);
  EXPECT_THAT(run.errors, HasSubstr("Multiplier"));
  EXPECT_THAT(run.errors, HasSubstr("* log-level"));
}

TEST_F(Command, ConvertSolveAndCheckAgree) {
  const std::string packed = folder / "model.mps.gz";
  const std::string solution = folder / "solution";
  ASSERT_EQ(branchwork({"convert", small, packed}).status, 0);
  ASSERT_EQ(Process(command_line({"solve", "-", "--solution", solution}), packed).wait().status, 0);
  EXPECT_EQ(read_text(solution), read_text("samples/solution-1.txt"));
  EXPECT_EQ(branchwork({"check", small, solution}).status, 0);
  for (const char* wrong : {"x 8", "x 6.5", "=obj= 22\nx 7"}) {
    EXPECT_EQ(branchwork({"check", small, folder.write("wrong", wrong)}).status, 1) << wrong;
  }
}

TEST_F(Command, BadInputGivesStatus2AndTheCause) {
  const std::vector<std::pair<Words, std::string>> cases = {
      {{}, "Usage"},
      {{"slove"}, "no command 'slove'"},
      {{"solve"}, "MODEL is required"},
      {{"solve", small, "extra"}, "unexpected argument"},
      {{"solve", folder / "absent.mps"}, "cannot open"},
      {{"solve", folder.write("bad.lp", "min\n x +\n")}, "bad.lp:2:"},
      {{"solve", small, "--thread", "2"}, "nearest is 'threads'"},
      {{"solve", small, "--gap", "-1"}, "option gap"},
      {{"solve", small, "--resume", small}, "no branchwork checkpoint"},
      {{"solve", market_split(folder, 6), "--json", folder / "no/such"}, "cannot write"},
      {{"convert", small, folder / "model.txt"}, "must end in"}};
  for (const auto& [words, cause] : cases) {
    const Finished run = branchwork(words);
    EXPECT_EQ(run.status, 2) << cause;
    EXPECT_THAT(run.errors, HasSubstr(cause));
  }
}

TEST_F(Command, AFullDiskDoesNotCostTheAnswer) {
  const Finished run = branchwork({"solve", small, "--quiet", "--solution", "/dev/full"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.output, HasSubstr("objective 21"));
}

TEST_F(Command, TheOptionsPageIsCurrent) {
  EXPECT_TRUE(branchwork({"options", "--markdown"}).output == read_text("../docs/options.md"))
      << "Run: ./run options --markdown > docs/options.md";
}

TEST_F(Command, CtrlCPrintsTheBestPointAndWritesTheFiles) {
  const std::string model = market_split(folder, 6);
  Process process(command_line({"solve", model, "--solution", folder / "best"}));
  ASSERT_TRUE(process.prints("Incumbent"));
  process.signal(SIGINT);
  const Finished run = process.wait();
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.output, HasSubstr("interrupted"));
  EXPECT_THAT(run.output, HasSubstr("Best point"));
  EXPECT_EQ(branchwork({"check", model, folder / "best"}).status, 0);
}

TEST_F(Command, Sigusr1SavesAndGoesOnAndSigtermSavesAndEnds) {
  const std::string model = market_split(folder, 6);
  Process process(command_line({"solve", model, "--checkpoint", state, "--json", folder / "first"}));
  ASSERT_TRUE(process.prints("Incumbent"));
  process.signal(SIGUSR1);
  ASSERT_TRUE(process.prints("Checkpoint written"));
  std::filesystem::remove(state);
  process.signal(SIGTERM);
  EXPECT_EQ(process.wait().status, 0);

  const auto first = nlohmann::json::parse(read_text(folder / "first"));
  const auto second =
      branchwork({"solve", model, "--resume", state, "--node-limit", "50", "--threads", "1", "--json", "-"})
          .json();
  EXPECT_EQ(second["nodes"], first["nodes"].get<int>() + 50);
  EXPECT_LE(second["objective"], first["objective"]);
  EXPECT_THAT(branchwork({"solve", small, "--resume", state}).errors, HasSubstr("another model"));
  EXPECT_THAT(branchwork({"solve", model, "--resume", state, "--pool-size", "2"}).errors,
              HasSubstr("other options"));
}

TEST_F(Command, AKilledRunResumesToTheSameOptimum) {
  const std::string model = market_split(folder, 3);
  const double optimum = branchwork({"solve", model, "--json", "-"}).json()["objective"];
  for (const int milliseconds : {0, 7, 30}) {
    Process process(command_line({"solve", model, "--checkpoint", state, "--checkpoint-interval", "0"}));
    ASSERT_TRUE(process.prints("Checkpoint written"));
    std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
    process.signal(SIGKILL);
    process.wait();
    const auto json = branchwork({"solve", model, "--resume", state, "--threads", "3", "--json", "-"}).json();
    EXPECT_EQ(json["status"], "optimal");
    EXPECT_NEAR(json["objective"], optimum, 1e-6);
  }
}

TEST_F(Command, ARunThatEndedBeforeItsTreeResumes) {
  ASSERT_EQ(branchwork({"solve", small, "--node-limit", "0", "--checkpoint", state}).status, 0);
  EXPECT_EQ(branchwork({"solve", small, "--resume", state, "--json", "-"}).json()["objective"], 21);
}

TEST_F(Command, ReadsTheSampleCheckpointOfVersion1) {
  const std::string model = market_split(folder, 3);
  const auto json =
      branchwork({"solve", model, "--resume", "samples/split3-1.checkpoint", "--json", "-"}).json();
  EXPECT_EQ(json["status"], "optimal");
  EXPECT_NEAR(json["objective"], branchwork({"solve", model, "--json", "-"}).json()["objective"], 1e-6);
}

// In the saved model of version 1 the sets are binaries, and in that of version 2 they have handlers.
TEST_F(Command, ReadsTheSampleCheckpointsOfAModelWithSets) {
  for (const char* sample : {"samples/sets-1.checkpoint", "samples/sets-2.checkpoint"}) {
    const auto json = branchwork({"solve", "samples/sets.lp", "--resume", sample, "--json", "-"}).json();
    EXPECT_EQ(json["status"], "optimal") << sample;
    EXPECT_NEAR(json["objective"], 5, 1e-6) << sample;
  }
}

TEST_F(Command, DeterministicJsonIsTheSameAtEveryThreadCount) {
  const std::string model = market_split(folder, 3);
  const auto run = [&](const char* threads) {
    auto json = branchwork({"solve", model, "--deterministic", "--threads", threads, "--json", "-"}).json();
    json.erase("seconds");
    json.erase("threads");
    return json;
  };
  const auto first = run("1");
  EXPECT_GT(first["nodes"], 100);
  for (const char* threads : {"2", "3", "8"}) EXPECT_EQ(run(threads), first);
}

#ifdef BRANCHWORK_MPIEXEC
Finished on_ranks(int ranks, Words words) {
  words = command_line(std::move(words));
  words.insert(words.begin(), {BRANCHWORK_MPIEXEC, "-n", std::to_string(ranks)});
  words.insert(words.end(), {"--mpi", "--threads", "1", "--json", "-"});
  return Process(words).wait();
}

TEST_F(Command, RanksGiveOneRightResult) {
  const std::string model = market_split(folder, 3);
  const double optimum = branchwork({"solve", model, "--json", "-"}).json()["objective"];
  for (const int ranks : {1, 2, 8}) {
    const Finished run = on_ranks(ranks, {"solve", model});
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(run.json()["status"], "optimal");
    EXPECT_NEAR(run.json()["objective"], optimum, 1e-6);
    EXPECT_EQ(run.json()["threads"], ranks);
    EXPECT_EQ(run.errors.find("Status"), run.errors.rfind("Status"));
  }
  EXPECT_EQ(on_ranks(3, {"solve", model, "--node-limit", "100", "--checkpoint", state}).json()["status"],
            "node_limit");
  EXPECT_NEAR(on_ranks(4, {"solve", model, "--resume", state}).json()["objective"], optimum, 1e-6);
}

TEST_F(Command, RanksEndTogetherWhenThereIsNoTreeOrBadInput) {
  EXPECT_EQ(on_ranks(3, {"solve", small}).json()["objective"], 21);
  EXPECT_EQ(on_ranks(2, {"solve", small, "--resume", small}).status, 2);
}
#endif

}  // namespace
}  // namespace bw::testing
