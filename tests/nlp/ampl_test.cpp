#include <gmock/gmock.h>

#include <bit>
#include <cmath>
#include <filesystem>

#include "branchwork/io.hpp"
#include "nlp/ampl/read_nl.hpp"
#include "resaved.hpp"
#include "scratch_folder.hpp"

namespace bw::nlp {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

// Two variables, the second one integer; one row; one defined variable.
constexpr std::string_view header =
    "3 1 1 0 # problem\n 2 1 1 0 0\n 1 1\n 0 0\n 2 2 2\n 0 0 0 1\n 0 0 1 0 0\n 1 0\n 0 0\n 1 0 0 0 0\n";

std::string text_file(std::string_view objective, std::string_view row = "n0\n") {
  return "g" + std::string(header) + "V2 1 0\n0 2\nn1\nC0\n" + std::string(row) + "O0 1\n" +
         std::string(objective) + "x1\n1 3\nr\n1 9\nb\n0 -1 4\n3\nk1\n1\nJ0 1\n0 5\n";
}

double objective_at(std::string_view objective, double x, double y) {
  return value_at(parse_nl(text_file(objective), "t.nl").model.objective(), std::array{x, y});
}

TEST(ReadNl, ReadsBoundsStartsIntegersAndDefinedVariables) {
  const Model model = parse_nl(text_file("o44\nv2\n", "o41\nv1\n"), "t.nl").model;
  EXPECT_EQ(model.sense(), Sense::maximize);
  EXPECT_EQ(model.variables()[0].upper, 4);
  EXPECT_EQ(model.variables()[0].type, VariableType::continuous);
  EXPECT_EQ(model.variables()[1].type, VariableType::integer);
  EXPECT_EQ(model.variables()[1].lower, -infinity);
  EXPECT_EQ(model.variables()[1].start, 3);
  EXPECT_EQ(model.constraints()[0].upper, 9);
  EXPECT_DOUBLE_EQ(value_at(model.objective(), std::array{1.0, 2.0}), std::exp(3.0));
  EXPECT_DOUBLE_EQ(value_at(model.constraints()[0].body, std::array{1.0, 2.0}), 5 + std::sin(2.0));
}

TEST(ReadNl, QuadraticModelsHaveNoNonlinearTerms) {
  const Model model = parse_nl(text_file("o5\no1\nv2\nv1\nn2\n", "o3\no16\nv1\nn4\n"), "t.nl").model;
  EXPECT_TRUE(model.constraints()[0].body.is_linear());
  EXPECT_TRUE(model.objective().nonlinear.empty());
  EXPECT_DOUBLE_EQ(value_at(model.objective(), std::array{2.0, 1.0}), 16);
}

TEST(ReadNl, ReadsConditionsListsAndPiecewiseTerms) {
  const std::string_view choice = "o35\no21\no29\nv0\nn0\no30\nv1\nn7\no43\nv0\ns-2\n";
  EXPECT_DOUBLE_EQ(objective_at(choice, 2, 0), std::log(2.0));
  EXPECT_EQ(objective_at(choice, -1, 0), -2);
  EXPECT_EQ(objective_at(choice, 2, 7), -2);
  EXPECT_EQ(objective_at("o12\n3\nv0\nv1\nl4\n", 1, 6), 6);
  EXPECT_DOUBLE_EQ(objective_at("o57\nv0\nn1\n", -1.26, 0), -1.3);
  EXPECT_DOUBLE_EQ(objective_at("o64\n3\nn-1\nn-2\nn1\nn1\nn3\nv0\n", 2, 0), 4);
  EXPECT_DOUBLE_EQ(objective_at("o64\n3\nn-1\nn-2\nn1\nn1\nn3\nv0\n", -3, 0), -1);
}

TEST(ReadNl, AndAndOrStopAtTheOperandThatDecides) {
  const std::string_view both = "o35\no21\no29\nv0\nn0\no29\no43\nv0\nn0\nn1\nn2\n";  // x > 0 and log x > 0
  EXPECT_EQ(objective_at(both, -1, 0), 2);
  EXPECT_EQ(objective_at(both, 0.5, 0), 2);
  EXPECT_EQ(objective_at(both, 3, 0), 1);
  const std::string_view either = "o35\no20\no23\nv0\nn0\no29\no43\nv0\nn0\nn1\nn2\n";  // x ≤ 0 or log x > 0
  EXPECT_EQ(objective_at(either, -1, 0), 1);
  EXPECT_EQ(objective_at(either, 0.5, 0), 2);
  EXPECT_EQ(objective_at(either, 3, 0), 1);
}

TEST(ReadNl, ReadsSpecialPowersAndTheLogisticFunction) {
  EXPECT_DOUBLE_EQ(objective_at("o76\nv0\nn3\n", 2, 0), 8);
  EXPECT_DOUBLE_EQ(objective_at("o77\nv0\n", -3, 0), 9);
  EXPECT_DOUBLE_EQ(objective_at("o78\nn2\nv0\n", 3, 0), 8);
  EXPECT_DOUBLE_EQ(objective_at("o79\nv0\n", 1, 0), 1 / (1 + std::exp(-1.0)));
  EXPECT_EQ(objective_at("o79\nv0\n", -1000, 0), 0);
  EXPECT_DOUBLE_EQ(objective_at("o80\nv0\nn1.5\n", -4, 0), -8);
  EXPECT_DOUBLE_EQ(objective_at("o80\nv0\nn1.5\n", 4, 0), 8);
}

// SCIP counts the variables of a row's expression among the nonzeros, and lists none of them.
TEST(ReadNl, TheCountOfNonzerosIsOnlyAnUpperLimit) {
  const std::string text =
      "g3 1 1 0\n 2 1 1 0 0\n 1 0\n 0 0\n 2 0 0\n 0 0 0 1\n 0 0 0 0 0\n 2 1\n 0 0\n 0 0 0 0 0\n"
      "b\n0 0 5\n0 0 5\nr\n1 7\nC0\no2\nv0\no44\nv1\nO0 0\nn0\nG0 1\n1 -3\n";
  const Model model = parse_nl(text, "t.nl").model;
  EXPECT_DOUBLE_EQ(value_at(model.constraints()[0].body, std::array{2.0, 1.0}), 2 * std::exp(1.0));
  EXPECT_EQ(value_at(model.objective(), std::array{2.0, 1.0}), -3);
}

TEST(ReadNl, ReadsVeryDeepTrees) {
  std::string deep;
  for (int level = 0; level < 100000; ++level) deep += "o15\n";
  EXPECT_EQ(objective_at(deep + "v0\n", -3, 0), 3);
}

TEST(ReadNl, ReadsSetsAndPriorities) {
  const std::string suffixes = "S0 2 sosno\n0 -1\n1 -1\nS4 2 ref\n0 2.5\n1 1\nS0 1 priority\n1 7\n";
  const Model model = parse_nl(text_file("n0\n") + suffixes, "t.nl").model;
  ASSERT_EQ(model.special_ordered_sets().size(), 1);
  EXPECT_EQ(model.special_ordered_sets()[0].order, 2);
  EXPECT_EQ(model.special_ordered_sets()[0].members[0].variable.index, 1);
  EXPECT_EQ(model.variables()[1].priority, 7);
}

TEST(ReadNl, ReadsBinaryFilesOfEitherByteOrder) {
  for (const bool swapped : {false, true}) {
    const auto bytes = [&](auto number) {
      auto raw = std::bit_cast<std::array<char, sizeof number>>(number);
      if (swapped) std::ranges::reverse(raw);
      return std::string(raw.begin(), raw.end());
    };
    std::string file = "b" + std::string(header);
    const bool big = swapped == (std::endian::native == std::endian::little);
    file.replace(file.find(" 0 0 0 1"), 8, big ? " 0 0 2 1" : " 0 0 1 1");
    file += "O" + bytes(0) + bytes(0) + "o" + bytes(5) + "v" + bytes(1) + "s" + bytes(std::int16_t{3}) +
            "r2" + bytes(1.5) + "b33J" + bytes(0) + bytes(1) + bytes(0) + bytes(5.0);
    const Model model = parse_nl(file, "t.nl").model;
    EXPECT_EQ(value_at(model.objective(), std::array{0.0, -2.0}), -8);
    EXPECT_EQ(model.constraints()[0].lower, 1.5);
  }
}

TEST(ReadNl, TextAndNamesMeanTheSameHoweverTheyAreSaved) {
  const testing::ScratchFolder folder;
  const auto files = testing::resaved(text_file("o2\nn1.5D+1\nv1\n"));
  const auto names = testing::resaved("é\ny\n");
  for (std::size_t k = 0; k < files.size(); ++k) {
    folder.write("t.col", names[k].second);
    const Model model = read_nl(folder.write("t.NL", files[k].second)).model;
    EXPECT_EQ(value_at(model.objective(), std::array{0.0, 2.0}), 30) << files[k].first;
    EXPECT_EQ(model.variables()[0].name, "é") << files[k].first;
  }
}

TEST(ReadNl, NamesTheLineOfAFault) {
  const auto fails = [](std::string_view objective, const char* message) {
    EXPECT_THAT([&] { parse_nl(text_file(objective), "t.nl"); }, ThrowsMessage<Error>(HasSubstr(message)));
  };
  fails("v9\n", "t.nl:17: there is no variable 9");
  fails("n1,5\n", "t.nl:17: '1,5' is not a number; write a decimal point");
  fails("n1e999\n", "t.nl: the objective: the constant is inf");
  fails("o74\n", "t.nl:17: operator 74 is not supported");
  fails("n1.5x\n", "t.nl:17: '1.5x' is not a number");
  fails("o54\n2000000000\n", "t.nl:18: the file cannot hold");
}

TEST(ReadNl, RefusesEveryTruncation) {
  const std::string whole = text_file("o44\nv2\n");
  for (std::size_t size = 0; size + 1 < whole.size(); ++size) {
    EXPECT_THROW(parse_nl(whole.substr(0, size), "t.nl"), Error) << size;
  }
}

TEST(WriteSol, EchoesTheHeaderAndListsDualsThenPrimals) {
  Result result;
  result.status = Status::time_limit;
  result.objective = 2;
  result.variables = {{0.1}, {3}};
  result.constraints = {{9, State::upper, -1.5}};
  const std::string path = ::testing::TempDir() + "branchwork_write_sol_test.sol";
  write_sol(path, parse_nl(text_file("n0\n"), "t.nl"), result);
  EXPECT_EQ(
      read_text(path),
      "branchwork: time_limit; objective 2\n\nOptions\n3\n1\n1\n0\n1\n1\n2\n2\n-1.5\n0.1\n3\nobjno 0 402\n");
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace bw::nlp
