#include "core/io/formats.hpp"

#include <algorithm>
#include <array>

#include "branchwork/io.hpp"
#include "core/floating_point.hpp"
#include "core/io/files.hpp"

namespace bw {

io::Format io::format_of(std::string_view text) {
  constexpr std::array mps_openings = {"name", "rows", "objsense", "objsens", "objname"};
  while (!text.empty() && is_blank(text[0])) text.remove_prefix(1);
  const std::string_view opening = text.substr(0, 16);
  const std::string word = lower_case({opening.begin(), std::ranges::find_if(opening, is_blank)});
  if (word.starts_with('*') || std::ranges::count(mps_openings, word) > 0) return Format::mps;
  if (word.starts_with('\\') || word.starts_with("min") || word.starts_with("max")) return Format::lp;
  return Format::unknown;
}

Model io::parse_mps_or_lp(Source source, const LogSink& warn) {
  const Format format = format_of(source.text);
  const bool is_lp =
      format == Format::unknown ? format_extension(source.name) == ".lp" : format == Format::lp;
  return is_lp ? parse_lp(source, warn) : parse_mps(source, warn);
}

Model io::read_mps_or_lp(const std::string& path, const LogSink& warn) {
  return parse_mps_or_lp({path, read_text(path)}, warn);
}

void write_model(const Model& model, const std::string& path) {
  const NoTraps no_traps;
  const std::string extension = path == "-" ? ".mps" : io::format_extension(path);
  if (extension != ".mps" && extension != ".qps" && extension != ".lp") {
    throw Error(path + ": the name must end in .mps, .qps or .lp, with or without .gz, .bz2 or .xz");
  }
  const auto is_nonlinear = [](const Constraint& row) { return !row.body.nonlinear.empty(); };
  if (!model.objective().nonlinear.empty() || std::ranges::any_of(model.constraints(), is_nonlinear)) {
    throw Error(path + ": MPS and LP files hold only linear and quadratic terms");
  }
  write_file(path, io::compress(extension == ".lp" ? io::format_lp(model) : io::format_mps(model), path));
}

}  // namespace bw
