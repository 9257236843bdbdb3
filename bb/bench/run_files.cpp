// Runs as CSV and JSON. Both carry the number of their format.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "branchwork/bench.hpp"
#include "branchwork/io.hpp"
#include "core/floating_point.hpp"
#include "core/io/text.hpp"

namespace bw {
namespace {

constexpr int format = 1;

// A leading apostrophe keeps a spreadsheet from taking the text for a formula.
std::string csv_text(std::string_view text) {
  std::string field = text.find_first_of("=+-@'") == 0 ? "\"'" : "\"";
  for (const char c : text) field += c == '"' ? "\"\"" : std::string(1, io::is_blank(c) ? ' ' : c);
  return field + '"';
}

std::string csv_number(std::optional<double> value) {
  return value && std::isfinite(*value) ? fmt::format("{}", *value) : "";
}

std::vector<std::string> csv_fields(const io::LineReader& reader) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  char previous = 0;
  for (const char c : reader.line()) {
    if (c == '"') {
      if (!quoted && previous == '"') fields.back() += c;
      quoted = !quoted;
    } else if (c == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
    previous = c;
  }
  if (quoted) reader.fail("a quotation mark is not closed");
  for (std::string& field : fields) field.erase(0, field.starts_with('\'') ? 1 : 0);
  return fields;
}

BenchRun parse_run(const io::LineReader& reader, const std::vector<std::string>& header) {
  const std::vector<std::string> fields = csv_fields(reader);
  if (fields.size() != header.size())
    reader.fail(fmt::format("expected {} fields, found {}", header.size(), fields.size()));
  const auto text = [&](std::string_view name) {
    const auto column = std::ranges::find(header, name);
    return column == header.end() ? std::string() : fields[column - header.begin()];
  };
  const auto number = [&](std::string_view name) {
    return text(name).empty() ? std::nullopt : std::optional(reader.finite_number(text(name)));
  };
  const auto count = [&](std::string_view name, double most) {
    return static_cast<std::int64_t>(std::clamp(number(name).value_or(0), 0.0, most));
  };
  if (number("format") != format) reader.fail(fmt::format("expected {} in the column 'format'", format));
  for (const Verdict verdict : {Verdict::solved, Verdict::unsolved, Verdict::wrong, Verdict::failed}) {
    if (text("verdict") != to_string(verdict)) continue;
    return {text("model"),
            text("setting"),
            static_cast<int>(count("seed", 2147483647)),
            text("status"),
            verdict,
            number("objective"),
            number("bound"),
            count("nodes", 1e18),
            count("iterations", 1e18),
            number("seconds").value_or(0),
            number("time_limit").value_or(infinity),
            text("detail")};
  }
  reader.fail(fmt::format("there is no verdict {}", io::in_quotes(text("verdict"))));
}

}  // namespace

std::string to_csv(std::span<const BenchRun> runs) {
  const NoTraps no_traps;
  std::string text =
      "model,setting,seed,status,verdict,objective,bound,nodes,iterations,seconds,time_limit,detail,format\n";
  for (const BenchRun& run : runs) {
    text += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{}\n", csv_text(run.model),
                        csv_text(run.setting), run.seed, csv_text(run.status), to_string(run.verdict),
                        csv_number(run.objective), csv_number(run.bound), run.nodes, run.iterations,
                        run.seconds, csv_number(run.time_limit), csv_text(run.detail), format);
  }
  return text;
}

std::string to_json(std::span<const BenchRun> runs) {
  const NoTraps no_traps;
  using Json = nlohmann::ordered_json;
  Json list = Json::array();
  // Numbers that are not finite come out as null.
  for (const BenchRun& run : runs) {
    Json& item = list.emplace_back();
    item["model"] = run.model;
    item["setting"] = run.setting;
    item["seed"] = run.seed;
    item["status"] = run.status;
    item["verdict"] = std::string(to_string(run.verdict));
    item["objective"] = run.objective.value_or(infinity);
    item["bound"] = run.bound.value_or(infinity);
    item["nodes"] = run.nodes;
    item["iterations"] = run.iterations;
    item["seconds"] = run.seconds;
    item["time_limit"] = run.time_limit;
    item["detail"] = run.detail;
  }
  Json all;
  all["format"] = format;
  all["runs"] = std::move(list);
  return all.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::vector<BenchRun> read_runs(const std::string& csv_path) {
  const NoTraps no_traps;
  const std::string text = read_text(csv_path);
  io::LineReader reader({csv_path, text});
  std::vector<BenchRun> runs;
  if (!reader.next()) return runs;
  const std::vector<std::string> header = csv_fields(reader);
  if (header[0] != "model") reader.fail("expected a table of runs, whose first column is 'model'");
  while (reader.next()) {
    if (!io::trim(reader.line()).empty()) runs.push_back(parse_run(reader, header));
  }
  return runs;
}

}  // namespace bw
