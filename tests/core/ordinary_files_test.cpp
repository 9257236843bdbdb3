// Files as people and other programs save them, and files past the readers' limits.
#include <gmock/gmock.h>

#include <clocale>
#include <locale>

#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "core/io/files.hpp"
#include "core/io/formats.hpp"
#include "core/io/limits.hpp"
#include "core/io/name_index.hpp"
#include "core/model_digest.hpp"
#include "resaved.hpp"
#include "scratch_folder.hpp"

namespace bw::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

Model model_of(std::string_view text) { return io::parse_mps_or_lp({"f", text}); }

constexpr std::string_view small_lp = "max\n 3 é + 4.5 y\nst\n room: 2 é + 5 y <= 15\ngen\n é\nend\n";

class OrdinaryFiles : public ::testing::Test {
 protected:
  SolutionFile solution(std::string_view text) const { return read_solution(model, folder.write("s", text)); }

  const ScratchFolder folder;
  const Model model = model_of(small_lp);
};

TEST_F(OrdinaryFiles, ModelsMeanTheSameHoweverTheyAreSaved) {
  for (const std::string& clean : {std::string(small_lp), io::format_mps(model)}) {
    for (const auto& [how, bytes] : resaved(clean)) {
      for (const char* name : {"model", "model.LP", "model.mps.gz"}) {
        const Model read = io::read_mps_or_lp(folder.write(name, bytes));
        EXPECT_EQ(digest(read), digest(model)) << how;
        EXPECT_EQ(read.variables()[0].name, "é") << how;
      }
    }
  }
}

TEST_F(OrdinaryFiles, OptionsMeanTheSameHoweverTheyAreSaved) {
  const std::string expected =
      format_options(read_options(folder.write("o", "time-limit 1500\ncheckpoint é\nrelax on")));
  EXPECT_THAT(expected, HasSubstr("time-limit = 1500"));
  for (const auto& [how, bytes] : resaved(
           "# Branchwork Options 1\nTIME_LIMIT = 1.5D+3\ncheckpoint = é\nRelax = TRUE\ncutoff = 1e30\n")) {
    EXPECT_EQ(format_options(read_options(folder.write("o", bytes))), expected) << how;
  }
  EXPECT_THAT(error_of([&] { read_options(folder.write("o", "\ngap = 0,5")); }),
              HasSubstr("o:2: option gap: '0,5' is not a number; write a decimal point"));
}

TEST_F(OrdinaryFiles, SolutionsMeanTheSameHoweverTheyAreSaved) {
  for (const char* clean : {"=OBJ= 21\né 0.7D+1\n", "# Objective value = 21\né 7\ny 0\n",
                            "Optimal - objective value 21\n 0 é 7 3\n",
                            "Stopped on time - objective value 21\n 0 room 14 0\n** 0 é 7 3\n 1 y 0 0\n",
                            ("MODEL STATUS\nOptimal\n# Primal solution values\nFeasible\nObjective 21\n# "
                             "Columns -1 sparse\né 7 0\n")}) {
    for (const auto& [how, bytes] : resaved(clean)) {
      const SolutionFile file = solution(bytes);
      EXPECT_EQ(file.objective, 21) << clean << how;
      EXPECT_THAT(file.values, ElementsAre(7, 0)) << clean << how;
    }
  }
}

TEST_F(OrdinaryFiles, WhatASolutionLeavesOutIsZeroOnlyIfThatGivesItsObjective) {
  EXPECT_THAT(solution("é 5").values, ElementsAre(5, std::nullopt));
  EXPECT_THAT(solution("=obj= 19.5\né 5").values, ElementsAre(5, std::nullopt));
  EXPECT_THAT(solution("=obj= 15\né 5").values, ElementsAre(5, 0));
}

TEST_F(OrdinaryFiles, CbcRowsAreSkippedEvenIfColumnsHaveTheirNames) {
  const Model twins = model_of("min\n a + b\nst\n a: a + b >= 3\nend");
  const auto values = [&](const std::string& lines) {
    return read_solution(twins, folder.write("s", "Optimal - objective value 3\n" + lines)).values;
  };
  EXPECT_THAT(values("0 a 3 0\n0 a 1 0\n1 b 2 0\n"), ElementsAre(1, 2));
  EXPECT_THAT(values("0 a 1 0\n1 b 2 0\n"), ElementsAre(1, 2));
}

TEST_F(OrdinaryFiles, ASolutionWithoutAPointSaysSo) {
  for (const char* text : {"=infeas=\n", "Model status\nInfeasible\n\n# Primal solution values\nNone\n"})
    EXPECT_THAT(error_of([&] { solution(text); }), HasSubstr("holds no solution"));
  EXPECT_THAT(error_of([&] { solution("\n"); }), HasSubstr("s:1: the file is empty"));
  EXPECT_THAT(error_of([&] { solution("y 0\né 1,5"); }),
              HasSubstr("s:2: '1,5' is not a number; write a decimal"));
  EXPECT_THAT(error_of([&] { solution("Model status\n# Columns 2\ny 1\n"); }), HasSubstr("ends before"));
}

TEST_F(OrdinaryFiles, TheLocaleChangesNothing) {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\1"; }
  };
  const std::string written = io::format_mps(model) + io::format_lp(model);
  const std::locale before = std::locale::global({std::locale::classic(), new Comma});
  std::setlocale(LC_ALL, "de_DE.UTF-8");  // If it is installed.
  EXPECT_EQ(digest(model_of(small_lp)), digest(model));
  EXPECT_EQ(io::format_mps(model) + io::format_lp(model), written);
  EXPECT_EQ(read_options(folder.write("o", "gap 0.25")).gap, 0.25);
  EXPECT_EQ(solution("y 0.25").values[1], 0.25);
  std::locale::global(before);
}

TEST_F(OrdinaryFiles, EachCompressionIsWrittenByItsExtensionAndItsDamageIsFound) {
  for (const std::string name : {"m.lp.gz", "m.MPS.BZ2", "m.lp.xz"}) {
    write_model(model, folder / name);
    std::string bytes = io::read_stored(folder / name);
    EXPECT_NE(bytes, read_text(folder / name));
    EXPECT_EQ(digest(io::read_mps_or_lp(folder / name)), digest(model));
    EXPECT_THAT(error_of([&] { io::decompress(bytes.substr(0, bytes.size() - 3), name); }),
                HasSubstr("cut short"));
    bytes[bytes.size() - 7] ^= 1;
    EXPECT_THAT(error_of([&] { io::decompress(bytes, name); }), HasSubstr("is damaged"));
  }
  EXPECT_THAT(error_of([&] { io::decompress("PK\3\4", "f"); }), StartsWith("f: zip files are not read"));
}

TEST_F(OrdinaryFiles, CompressedFilesMayBeEmptyOrLongerThanABuffer) {
  std::string text;
  for (int k = 0; k < 50000; ++k) text += std::to_string(k * 7919 % 100003);
  for (const char* name : {".gz", ".bz2", ".xz"}) {
    EXPECT_TRUE(io::decompress(io::compress(text, name), name) == text) << name;
    EXPECT_EQ(io::decompress(io::compress("", name), name), "") << name;
  }
}

TEST(Numbers, TakeEveryUsualForm) {
  const std::string zeros(400, '0');
  const std::vector<std::pair<std::string, double>> cases = {{"1.0D+3", 1000},
                                                             {"+.5d-1", 0.05},
                                                             {"5.", 5},
                                                             {"-Inf", -infinity},
                                                             {"+INFINITY", infinity},
                                                             {"1e999", infinity},
                                                             {"-1e999", -infinity},
                                                             {"1e-999", 0},
                                                             {"0." + zeros + "1", 0},
                                                             {"1" + zeros + "e-1", infinity}};
  for (const auto& [word, value] : cases) EXPECT_EQ(io::to_number(word), value) << word;
  for (const char* word : {"", "+", "nan", "1,5", "1e", "0x10", "+-1", "1d"})
    EXPECT_FALSE(io::to_number(word)) << word;
}

TEST(Encodings, WhatIsNotStrictlyUtf8IsWindows1252) {
  EXPECT_EQ(io::decode_text("a\xc0\x80"), "aÀ€");
  EXPECT_EQ(io::decode_text("a\xed\xb0\xb0"), "aí°°");
  EXPECT_EQ(io::decode_text("a€𝑥퟿"), "a€𝑥퟿");
}

TEST(Dialects, MeanWhatTheirWritersMean) {
  const std::string rest = "COLUMNS\n x z 1 c 1\nRHS\n r c 4\n";
  const auto same = [](const std::string& text, const char* clean) {
    EXPECT_EQ(digest(model_of(text)), digest(model_of(clean))) << text;
  };
  const char* plain = "min\n x\nst\n x <= 4\nend";
  same("*SENSE:Maximize\nROWS\n N z\n L c\n" + rest + "ENDATA", "max\n x\nst\n x <= 4\nend");
  same("*SENSE:Maximize\nOBJSENSE MIN\nROWS\n N z\n L c\n" + rest + "ENDATA", plain);
  same("ROWS\n N z\nLAZYCONS 2\n L c\n" + rest + "ENDATA", plain);
  same("  NAME a\n  ROWS\n N z\n L c\n  COLUMNS\n x z 1 c 1\n  RHS\n r c 4\n  ENDATA", plain);
  same("ROWS\n N z\n L c\n" + rest + "ENDATA\nNAME a\nQMATRIX\n x x 2\nENDATA",
       "min\n x + x^2\nst\n x <= 4\nend");
  same("min\n 2 Constant + x\nst\n x <= 4\nbounds\n Constant = 1\nend", "min\n x + 2\nst\n x <= 4\nend");
  same("min\n x\nst\n x + Constant <= 4\nbounds\n Constant = 1\nend",
       "min\n x\nst\n x + y <= 4\nbounds\n y = 1\nend");
  same("min\n x\nst\nLazy Constraints 2\n x <= 4\nend", plain);
}

TEST(Dialects, WhatIsAmbiguousOrUnsupportedIsRefusedWithItsLine) {
  const std::string head = "ROWS\n N z\nCOLUMNS\n x z 1\n y z 1\n";
  const std::string name(io::longest_name + 1, 'n');
  const std::vector<std::pair<std::string, std::string>> cases = {
      {head + "QMATRIX\n x y 1\nENDATA",
       "f:7: the matrix is not symmetric: the entry of 'x' and 'y' has no mirror"},
      {head + "QMATRIX\n x y 1\n y x 2\nENDATA",
       "f:8: the matrix is not symmetric: the entry of 'y' and 'x' differs"},
      {head + "QUADOBJ\n x y 1\n y x 2\nENDATA", "f:8: the matrix is not symmetric"},
      {head + "SOS\n S1 s\nGENCONS\n", "f:8: general constraints"},
      {head + " y r 1\n y z 1,5\n", "f:6: the row 'r' is not declared"},
      {head + " " + name + " z 1\n", "f:6: the name"},
      {"ROWS\n N a 0 1 1e-06 0\n", "f:2: several objectives"},
      {"Maximize multi-objectives\n", "f:1: several objectives"},
      {"min\n x\nGeneral Constraints\n", "f:3: general constraints"},
      {"min\n −x\nend", "f:2: '−x' holds a typeset sign"},
      {"min\n 3\u00a0x\nend", "f:2: '\u00a0x' holds a typeset sign or space"},
      {"min\n " + name + "\nend", "f:2: the name"}};
  for (const auto& test : cases)
    EXPECT_THAT(error_of([&] { model_of(test.first); }), StartsWith(test.second));
  EXPECT_EQ(model_of("min\n " + name.substr(1) + "\nend").variables()[0].name.size(), io::longest_name);
}

TEST(NameIndex, TellsApartNamesThatDifferInOneByteOrInLength) {
  std::vector<std::string> names;
  for (std::size_t size = 0; size < 40; ++size) {
    names.emplace_back(size, 'a');
    for (std::size_t at = 0; at < size; ++at) names.emplace_back(size, 'a')[at] = 'b';
  }
  io::NameIndex index;
  for (int k = 0; k < std::ssize(names); ++k) ASSERT_EQ(index.add(std::string_view(names[k]), k), k);
  for (int k = 0; k < std::ssize(names); ++k) ASSERT_EQ(index.find(std::string_view(names[k])), k);
  EXPECT_FALSE(index.contains(std::string_view("bb")));
}

}  // namespace
}  // namespace bw::testing
