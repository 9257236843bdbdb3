#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "core/floating_point.hpp"
#include "core/io/text.hpp"
#include "core/io/writer.hpp"

namespace bw {
namespace {

constexpr int options_version = 1;

// A comment starts with # at the line's start or after a blank, outside double quotes.
std::string_view without_comment(std::string_view line) {
  bool in_quotes = false;
  for (std::size_t k = 0; k < line.size(); ++k) {
    in_quotes = in_quotes != (line[k] == '"');
    if (line[k] == '#' && !in_quotes && (k == 0 || io::is_blank(line[k - 1]))) return line.substr(0, k);
  }
  return line;
}

}  // namespace

Options read_options(const std::string& path, Options options) {
  const NoTraps no_traps;
  const std::string text = read_text(path);
  for (io::LineReader lines({path, text}); lines.next();) {
    lines.check_version("options", options_version);
    const std::string_view line = io::trim(without_comment(lines.line()));
    if (line.empty()) continue;
    const std::size_t cut =
        line.find('=') != std::string_view::npos ? line.find('=') : line.find_first_of(" \t");
    if (cut == std::string_view::npos) lines.fail("expected 'name = value', found " + io::in_quotes(line));
    std::string_view value = io::trim(line.substr(cut + 1));
    if (value.size() >= 2 && value.front() == '"' && value.back() == '"')
      value = value.substr(1, value.size() - 2);
    try {
      set_option(options, io::trim(line.substr(0, cut)), value);
    } catch (const Error& error) {
      lines.fail(error.what());
    }
  }
  return options;
}

std::string format_options(const Options& options) {
  std::string text = fmt::format("# branchwork options {}\n", options_version);
  for (const OptionInfo& option : option_table()) {
    const std::string value = get_option(options, option.name);
    const std::string_view quote = option.kind == OptionInfo::Kind::text ? "\"" : "";
    if (value != option.initial) io::append(text, "{} = {}{}{}\n", option.name, quote, value, quote);
  }
  return text;
}

}  // namespace bw
