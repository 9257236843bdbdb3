#include "core/io/formats.hpp"

#include <gmock/gmock.h>

#include "branchwork/io.hpp"
#include "core/io/files.hpp"
#include "core/model_digest.hpp"
#include "core/numerics.hpp"
#include "scratch_folder.hpp"

namespace bw::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;

Model parse(std::string_view text, const LogSink& warn = {}) {
  return io::parse_mps_or_lp({"f", text}, warn);
}

template <class Items>
std::vector<std::pair<double, double>> bounds_of(const Items& items) {
  std::vector<std::pair<double, double>> bounds(items.size());
  std::ranges::transform(items, bounds.begin(),
                         [](const auto& item) { return std::pair(item.lower, item.upper); });
  return bounds;
}

constexpr std::string_view small_mps = R"(NAME small
OBJSENSE
  MAX
ROWS
 N gain
 L room
COLUMNS
 é gain 3 room 2
 y gain 4 room 5
RHS
 rhs room 15 gain -1
BOUNDS
 UP b é 1e30
 UP b y 1.0D+1
ENDATA)";

TEST(Mps, MeansTheSameAsLp) {
  EXPECT_EQ(digest(parse(small_mps)),
            digest(parse("max\n 3 x + 4y + 1\nst\n 2 x + 5 y <= 15\nbounds\n y <= 10\nend")));
}

TEST(Mps, RangesFollowTheRowsType) {
  const Model model = parse(R"(ROWS
 N z
 L a
 G b
 E c
 E d
 N spare
COLUMNS
 x a 1 spare 9
RHS
 a 5 b 5
 c 5 d 5
RANGES
 r a -2 b -2
 r c 2 d -2
ENDATA)");
  EXPECT_THAT(bounds_of(model.constraints()), ElementsAre(Pair(3, 5), Pair(5, 7), Pair(5, 7), Pair(3, 5)));
}

TEST(Mps, WarnsWhereReadersDiffer) {
  std::vector<std::string> warnings;
  const Model model = parse(R"(ROWS
 N z
COLUMNS
 m 'MARKER' 'INTORG'
 a z 1
 b z 1
 m 'MARKER' 'INTEND'
 c z 1
 d z 1
BOUNDS
 LO one b 2
 UP one c -1
 LO one d 0
 UP one d -1
 UP two a 7
ENDATA)",
                            [&](std::string_view line) { warnings.emplace_back(line); });
  EXPECT_THAT(bounds_of(model.variables()),
              ElementsAre(Pair(0, 1), Pair(2, infinity), Pair(-infinity, -1), Pair(0, -1)));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("f:12: a negative"), HasSubstr("f:15: the further set"),
                                    HasSubstr("f:5: integers")));
}

TEST(Mps, RepeatedQuadraticEntriesAddUpButMirrorImagesDoNot) {
  const std::string head = "ROWS\n N z\n L c\nCOLUMNS\n x z 0\n y z 0\n";
  const auto lp =
      digest(parse("min\n 0 x + 0 y + [ x^2 + 3 x^2 + 2 x * y + 4 y * x ] / 2\nst\n 0 x <= 0\nend"));
  for (const char* section :
       {"QUADOBJ\n x x 2\n x x 2\n x y 1.5\n x y 1.5\n", "QUADOBJ\n y x 1\n x x 4\n y x 2\n",
        "QSECTION z\n x x 4\n x y 1\n y x 3\n x y 2\n", "QMATRIX\n x x 4\n x y 3\n y x 1\n y x 2\n"}) {
    std::vector<std::string> warnings;
    const Model model =
        parse(head + section + "ENDATA", [&](std::string_view line) { warnings.emplace_back(line); });
    EXPECT_EQ(digest(model), lp) << section;
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("added up"))) << section;
  }
  EXPECT_EQ(digest(parse(head + "QUADOBJ\n x x 4\n x y 3\n y x 3\nENDATA")), lp);
  EXPECT_EQ(digest(parse(head + "QCMATRIX c\n x y 1\n x y 2\n y x 3\nENDATA")),
            digest(parse("min\n 0 x + 0 y\nst\n [ 6 x * y ] <= 0\nend")));
}

TEST(Mps, ABinaryKeepsItsOtherBoundsInEitherOrderAsInLp) {
  struct Case {
    std::string mps, lp;
    double lower, upper;
  };
  for (const auto& [mps, lp, lower, upper] :
       {Case{" FX b x 0\n", "x = 0", 0, 0}, Case{" FX b x 1\n", "x = 1", 1, 1},
        Case{" UP b x 0\n", "x <= 0", 0, 0}, Case{" LO b x 1\n", "x >= 1", 1, 1},
        Case{" UP b x 7\n", "x <= 7", 0, 1}, Case{" FR b x\n", "x free", 0, 1}}) {
    const auto with_bounds = [](const std::string& lines) {
      return "ROWS\n N z\nCOLUMNS\n x z 1\nBOUNDS\n" + lines + "ENDATA";
    };
    for (const std::string& text : {with_bounds(mps + " BV b x\n"), with_bounds(" BV b x\n" + mps),
                                    "min\n x\nst\nbounds\n" + lp + "\nbinary\n x\nend",
                                    "min\n x\nst\nbinary\n x\nbounds\n" + lp + "\nend"}) {
      const Model model = parse(text);
      EXPECT_THAT(bounds_of(model.variables()), ElementsAre(Pair(lower, upper))) << text;
      EXPECT_EQ(model.variables()[0].type, VariableType::integer);
    }
  }
}

TEST(Mps, EachQuadraticSectionHasItsOwnScale) {
  const std::string head = "ROWS\n N z\n L c\nCOLUMNS\n x z 0\n y z 0\n";
  const auto lp = digest(parse("min\n 0 x + 0 y + [ 4 x^2 + 6 x * y ] / 2\nst\n 0 x <= 0\nend"));
  EXPECT_EQ(digest(parse(head + "QUADOBJ\n x x 4\n x y 3\nENDATA")), lp);
  EXPECT_EQ(digest(parse(head + "QMATRIX\n x x 4\n x y 3\n y x 3\nENDATA")), lp);
  EXPECT_EQ(check(parse(head + "QUADOBJ\n x x 4\n x y 3\nENDATA"), std::vector{1.0, 1.0}).objective, 5);
  EXPECT_EQ(digest(parse(head + "QCMATRIX c\n x x 4\n x y 3\n y x 3\nENDATA")),
            digest(parse("min\n 0 x + 0 y\nst\n [ 4 x^2 + 6 x * y ] <= 0\nend")));
}

TEST(Mps, FixedColumnsAllowBlanksInNames) {
  const Model model = parse(
      "NAME\nROWS\n N  COST\n G  MY ROW\nCOLUMNS\n"
      "    X ONE     COST               1.0   MY ROW             2.0\n"
      "RHS\n              MY ROW             4.0\nBOUNDS\n UP           X ONE              9.0\nENDATA\n");
  EXPECT_EQ(model.variables()[0].name, "X ONE");
  EXPECT_THAT(bounds_of(model.variables()), ElementsAre(Pair(0, 9)));
  EXPECT_THAT(bounds_of(model.constraints()), ElementsAre(Pair(4, infinity)));
}

TEST(Lp, ReadsRowsAsTheyAreMeant) {
  const Model model = parse(R"(\ A comment
MINIMIZE obj: x[1,2] - - 2e1y
SUBJECT TO
 a: x[1,2] + x[1,2] - 2 >= 3
 -1 <= y - bin <= 1
 4 >= y
 0 >= -2
 on: bin = 0 -> y =< 7
BOUNDS
 -inf <= y <= 5
 bin free
BINARY
 bin
END)");
  EXPECT_EQ(model.variables()[0].name, "x[1,2]");
  EXPECT_EQ(model.objective().linear[1].coefficient, 20);
  EXPECT_EQ(model.constraints()[0].body.linear[0].coefficient, 2);
  EXPECT_THAT(bounds_of(model.constraints()), ElementsAre(Pair(5, infinity), Pair(-1, 1), Pair(-infinity, 4),
                                                          Pair(-2, infinity), Pair(-infinity, 7)));
  EXPECT_THAT(bounds_of(model.variables()), ElementsAre(Pair(0, infinity), Pair(-infinity, 5), Pair(0, 1)));
  EXPECT_FALSE(model.constraints()[4].when->value);
}

TEST(Formats, ErrorsNameTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "f:1: the file ends without ENDATA"},
      {"ROWS\n N z\n X r\n", "f:3: the row type"},
      {"ROWS\n N z\n L z\n", "f:3: the row 'z' is declared twice"},
      {"ROWS\n N z\nCOLUMNS\n x r 1\n", "f:4: the row 'r' is not declared"},
      {"ROWS\n N z\nCOLUMNS\n x z 1,5\n", "f:4: '1,5' is not a number; write a decimal point"},
      {"ROWS\n N z\nCOLUMNS\n x z nan\n", "f:4: 'nan' is not a number"},
      {"ROWS\n N z\nCOLUMNS\n x z 1\nBOUNDS\n LO b x inf\n", "f:6: this bound cannot be inf"},
      {"ROWS\n N z\nCSECTION k 0 QUAD\n", "f:3: cones"},
      {"min\n x\nst\n x >= 1\n", "f:4: the file ends without End"},
      {"min\n 2,5 x\nend", "f:2: '2,5' is not a number"},
      {"min\n x\nst\n x y >= 1\nend", "f:4: expected +, -, <=, >= or =, found 'y'"},
      {"min\n x\nst\n x >= 2 y\n x <= 3\nend", "f:4: variables must be on the left"},
      {"min\n x\nst\n x >= 2 + y\n x <= 3\nend", "f:4: the right side must be one number"},
      {"min\n [ x^3 ] / 2\nend", "f:2: expected the exponent 2"},
      {"min\n [ x^2 ]\nend", "f:3: expected / 2"},
      {"min\n x\nst\n 1 <= x >= 0\nend", "f:4: the two relations"}};
  for (const auto& test : cases)
    EXPECT_THAT(error_of([&] { parse(test.first); }), ::testing::StartsWith(test.second));
}

Model random_model(int seed) {
  Random random(seed);
  const std::vector<std::string> names = {"",    "a b", "a_b", "1st",  "end", "x+y",     "inflow",
                                          "RHS", "$",   "e1",  "q[2]", "S1",  "Constant"};
  const auto name = [&] { return names[random.below(static_cast<int>(names.size()))]; };
  const auto sum = [&](bool quadratic) {
    Expression body;
    for (int k = random.below(4); k > 0; --k)
      body.linear.push_back({random.below(6), random.uniform(-1, 1) * 1e-5});
    for (int k = quadratic * random.below(3); k > 0; --k)
      body.quadratic.push_back({random.below(6), random.below(6), random.uniform(-9, 9)});
    return body;
  };
  Model model;
  for (int j = 0; j < 6; ++j) {
    model.add_variable({name(), std::array{-infinity, -3.0, 0.0, 2.0}[random.below(4)],
                        std::array{-1.0, 1.0, 2.0, infinity}[random.below(4)],
                        static_cast<VariableType>(random.below(4))});
  }
  for (int i = 0; i < 5; ++i) {
    const double side = random.between(-3, 3);
    Constraint row{sum(i == 0), i % 3 == 0 ? -infinity : side, i % 3 == 1 || i == 3 ? infinity : side,
                   name()};
    if (i == 4) row.when = Indicator{{random.below(6)}, seed % 2 == 0};
    model.add_constraint(row);
  }
  model.add_special_ordered_set({1 + seed % 2, {{{0}, -1}, {{3}, 2}, {{4}, 2.5}}, name()});
  seed % 3 == 0 ? model.maximize(sum(true) + seed) : model.minimize(sum(true) - seed);
  return model;
}

TEST(Formats, WhatIsWrittenReadsBackExactly) {
  for (int seed = 0; seed < 300; ++seed) {
    const Model model = random_model(seed);
    for (const std::string& text : {io::format_mps(model), io::format_lp(model)}) {
      ASSERT_EQ(digest(parse(text)), digest(model)) << text;
    }
  }
  EXPECT_NE(digest(random_model(1)), digest(random_model(2)));
}

// Past some thousands of names the readers fetch them ahead, and number the terms of several rows at once.
TEST(Formats, AModelWithManyNamesReadsBackExactly) {
  constexpr int size = 25'000;
  Random random(1);
  Model model;
  model.reserve(size, size);
  Expression cost;
  for (int j = 0; j < size; ++j) cost.linear.push_back({model.add_binary("").index, 1.0 + j});
  model.minimize(cost);
  for (int i = 0; i < size; ++i) {
    Constraint row = 2 * Variable{random.below(size)} + 3 * Variable{random.below(size)} >= 1 + i % 3;
    if (i % 7 == 0) row.when = Indicator{{random.below(size)}};
    model.add_constraint(row);
  }
  const ScratchFolder folder;
  for (const std::string& path : {folder / "many.mps", folder / "many.lp"}) {
    write_model(model, path);
    EXPECT_EQ(digest(io::read_mps_or_lp(path)), digest(model)) << path;
  }
}

TEST(Formats, ADamagedFileGivesAModelOrAnErrorWithItsName) {
  Random random(1);
  for (int seed = 0; seed < 2000; ++seed) {
    std::string text = seed % 2 == 0 ? io::format_mps(random_model(seed)) : io::format_lp(random_model(seed));
    const auto place = [&] { return random.below(static_cast<int>(text.size())); };
    text.replace(place(), random.below(9), text.substr(place(), random.below(9)));
    ASSERT_THAT(error_of([&] { parse(text); }), ::testing::AnyOf("no error", ::testing::StartsWith("f:")))
        << text;
  }
}

TEST(Files, AFailedWriteKeepsTheOldFileAndLeavesNoOther) {
  const ScratchFolder folder;
  const std::string path = folder.write("kept", "old");
  const auto fail_midway = [](const io::PieceSink& sink) {
    sink("new");
    throw Error("gave up");
  };
  EXPECT_THROW(io::write_in_pieces(path, fail_midway), Error);
  check_writable(folder / "other");
  EXPECT_EQ(read_text(path), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / ""), {}), 1);
  EXPECT_THROW(check_writable(folder / "no/such"), Error);
}

TEST(Solutions, ReadsOursAndThoseOfOtherSolvers) {
  const ScratchFolder folder;
  const Model model = io::read_mps_or_lp("samples/two_integers.lp");
  for (const std::string& path :
       {std::string("samples/solution-1.txt"), folder.write("miplib", "=obj= 21\nx 7\n"),
        folder.write("scip",
                     "solution status: optimal solution found\nobjective value:   21\nx   7 \t(obj:3)\n"),
        folder.write("cbc", "Optimal - objective value 21.00000000\n      0 x    7    3\n"),
        folder.write("highs",
                     "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 21\n# Columns "
                     "2\nx 7\ny 0\n# Rows 1\nroom 14\n")}) {
    const SolutionFile solution = read_solution(model, path);
    EXPECT_EQ(solution.objective, 21) << path;
    EXPECT_EQ(solution.values[0], 7) << path;
    EXPECT_EQ(solution.values[1].value_or(0), 0) << path;
  }
  const auto refusal = [&](std::string_view text) {
    return error_of([&] { read_solution(model, folder.write("s", text)); });
  };
  EXPECT_THAT(refusal("x 1\nz 2\n"), HasSubstr("s:2: expected a variable"));
  EXPECT_THAT(refusal("x 1\nx 2\n"), HasSubstr("s:2: 'x' is given twice"));
  EXPECT_THAT(refusal("# branchwork solution 2\n"), HasSubstr("version 2"));
}

TEST(Solutions, PrioritiesUseTheSameLines) {
  Model model = io::read_mps_or_lp("samples/two_integers.lp");
  read_priorities(model, "samples/priorities-1.txt");
  EXPECT_EQ(model.variables()[1].priority, 10);
}

}  // namespace
}  // namespace bw::testing
