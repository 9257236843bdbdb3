#include <fmt/core.h>

#include "branchwork/option_table.hpp"
#include "commands.hpp"

namespace bw::cli {
namespace {

std::string table_cell(std::string_view text) {
  std::string cell;
  for (const char c : text) {
    if (c == '|') cell += '\\';
    cell += c;
  }
  return cell;
}

void print_reference_page() {
  fmt::print(R"(# Options

Each option is a flag of `branchwork solve` (`--time-limit 60`; `--presolve` or `--no-presolve`), a line
of an [options file](formats.md#options-files) (`time-limit = 60`), and a member of `bw::Options`
(`.time_limit = 60`, with underscores, and `automatic` for `auto`).

This page is generated from the table in `core/include/branchwork/options/` by
`./run options --markdown > docs/options.md`.

| Option | Default | Values | Meaning |
|---|---|---|---|
)");
  for (const OptionInfo& option : option_table()) {
    fmt::print("| `{}` | {} | {} | {} |\n", option.name, option.initial, option.range,
               table_cell(option.help));
  }
}

}  // namespace

int options_command(Words words) {
  bool markdown = false;
  Arguments arguments("options", "List the options with their defaults and ranges.");
  arguments.add("--markdown", markdown, "Print the reference page.");
  if (!arguments.parse(words)) return 0;
  if (markdown) {
    print_reference_page();
    return 0;
  }
  for (const OptionInfo& option : option_table()) {
    fmt::print("{} = {}{}\n    {}\n", option.name, option.initial,
               option.range.empty() ? "" : "  (" + option.range + ")", option.help);
  }
  return 0;
}

}  // namespace bw::cli
