#include "core/io/formats.hpp"

#include <algorithm>
#include <array>

#include "branchwork/io.hpp"
#include "core/io/files.hpp"

namespace bw {
namespace {

bool is_mps(io::Source source) {
  constexpr std::array mps_openings = {"name", "rows", "objsense", "objname"};
  for (io::LineReader lines(source); lines.next();) {
    const std::string_view line = io::trim(lines.line());
    if (line.empty()) continue;
    const std::string word = io::lower_case(line.substr(0, line.find_first_of(" \t")));
    if (word[0] == '*' || std::ranges::count(mps_openings, word) > 0) return true;
    if (word[0] == '\\' || word.starts_with("min") || word.starts_with("max")) return false;
    break;
  }
  return io::format_extension(source.name) != ".lp";
}

}  // namespace

Model io::parse_mps_or_lp(Source source, const LogSink& warn) {
  return is_mps(source) ? parse_mps(source, warn) : parse_lp(source, warn);
}

Model io::read_mps_or_lp(const std::string& path, const LogSink& warn) {
  return parse_mps_or_lp({path, read_text(path)}, warn);
}

void write_model(const Model& model, const std::string& path) {
  const std::string extension = path == "-" ? ".mps" : io::format_extension(path);
  if (extension != ".mps" && extension != ".qps" && extension != ".lp") {
    throw Error(path + ": the name must end in .mps, .qps or .lp, with or without .gz");
  }
  const auto is_nonlinear = [](const Constraint& row) { return !row.body.nonlinear.empty(); };
  if (!model.objective().nonlinear.empty() || std::ranges::any_of(model.constraints(), is_nonlinear)) {
    throw Error(path + ": MPS and LP files hold only linear and quadratic terms");
  }
  const std::string text = extension == ".lp" ? io::format_lp(model) : io::format_mps(model);
  io::lower_case(path).ends_with(".gz") ? write_file(path, io::gzip(text)) : write_file(path, text);
}

}  // namespace bw
