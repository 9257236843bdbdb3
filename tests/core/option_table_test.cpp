#include "branchwork/option_table.hpp"

#include <gmock/gmock.h>

#include "scratch_folder.hpp"

namespace bw::testing {
namespace {

using ::testing::HasSubstr;

TEST(OptionTable, SetsEachKindByName) {
  Options options;
  set_option(options, "Time_Limit", "1.5");
  set_option(options, "node-limit", "9007199254740993");
  set_option(options, "threads", "1e2");
  set_option(options, "presolve", "off");
  set_option(options, "node-selection", "depth_first");
  EXPECT_EQ(options.time_limit, 1.5);
  EXPECT_EQ(options.node_limit, 9007199254740993);
  EXPECT_EQ(options.threads, 100);
  EXPECT_FALSE(options.presolve);
  EXPECT_EQ(options.node_selection, NodeSelection::depth_first);
  EXPECT_EQ(get_option(options, "relaxation"), "auto");
}

TEST(OptionTable, EveryDefaultAndChoiceCanBeSet) {
  EXPECT_NO_THROW(validate({}));
  for (const OptionInfo& option : option_table()) {
    Options options;
    for (const std::string& choice : option.choices) {
      set_option(options, option.name, choice);
      EXPECT_EQ(get_option(options, option.name), choice);
    }
    set_option(options, option.name, option.initial);
    EXPECT_EQ(format_options(options), format_options({}));
  }
}

TEST(OptionTable, RefusalsNameTheOptionAndWhatItTakes) {
  Options options;
  const auto refusal = [&](const char* name, const char* value) {
    return error_of([&] { set_option(options, name, value); });
  };
  EXPECT_THAT(refusal("treads", "2"), HasSubstr("the nearest is 'threads'"));
  EXPECT_THAT(refusal("threads", "2.5"), HasSubstr("a whole number"));
  EXPECT_THAT(refusal("threads", "inf"), HasSubstr("0 to 4096"));
  EXPECT_THAT(refusal("gap", "nan"), HasSubstr("option gap"));
  EXPECT_THAT(refusal("relaxation", "fast"), HasSubstr("auto, dense, sparse"));
  EXPECT_THAT(error_of([] { validate({.time_limit = std::numeric_limits<double>::quiet_NaN()}); }),
              HasSubstr("time-limit"));
  EXPECT_THAT(error_of([] { validate({.node_limit = -1}); }), HasSubstr("node-limit: '-1'"));
}

TEST(OptionTable, FilesRoundTrip) {
  const ScratchFolder folder;
  const Options sample = read_options("samples/options-1.txt");
  EXPECT_EQ(sample.time_limit, 90);
  EXPECT_EQ(sample.checkpoint, "run #1.ckpt");
  EXPECT_EQ(format_options(read_options(folder.write("copy", format_options(sample)))),
            format_options(sample));
  EXPECT_EQ(read_options(folder.write("loose", "\r\n gap\t0.5  # half\r\n")).gap, 0.5);
  EXPECT_THAT(error_of([&] { read_options(folder.write("bad", "gap = 0\ngab = 1")); }),
              HasSubstr("bad:2: there is no option"));
}

}  // namespace
}  // namespace bw::testing
