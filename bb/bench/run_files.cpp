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

// Format 2 added the primal measures, and the record that they are computed from.
constexpr int format = 2;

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

// The columns sense, reference and incumbents.
std::string csv_record(const std::optional<PrimalRecord>& record) {
  if (!record) return ",,";
  std::string incumbents;
  for (const TimedObjective& point : record->incumbents)
    incumbents += fmt::format("{}{}:{}", incumbents.empty() ? "" : " ", point.seconds, point.objective);
  return fmt::format("{},{},{}", to_string(record->sense),
                     record->reference ? fmt::format("{}", *record->reference) : "", incumbents);
}

std::optional<PrimalRecord> parse_record(const io::LineReader& reader, std::string_view sense,
                                         std::string_view reference, std::string_view incumbents) {
  if (sense.empty()) return std::nullopt;
  PrimalRecord record{sense == to_string(Sense::maximize) ? Sense::maximize : Sense::minimize};
  if (sense != to_string(record.sense))
    reader.fail(fmt::format("there is no sense {}", io::in_quotes(sense)));
  if (!reference.empty()) record.reference = reference == "inf" ? infinity : reader.finite_number(reference);
  std::vector<std::string_view> words;
  io::split(incumbents, words);
  for (const std::string_view word : words) {
    const std::size_t colon = word.find(':');
    if (colon == std::string_view::npos)
      reader.fail(fmt::format("expected an incumbent as SECONDS:OBJECTIVE, found {}", io::in_quotes(word)));
    record.incumbents.push_back(
        {reader.finite_number(word.substr(0, colon)), reader.finite_number(word.substr(colon + 1))});
  }
  return record;
}

void add_record(const std::optional<PrimalRecord>& record, nlohmann::ordered_json& item) {
  for (const char* key : {"sense", "reference", "incumbents"}) item[key] = nullptr;
  if (!record) return;
  item["sense"] = std::string(to_string(record->sense));
  item["reference"] = record->reference.value_or(infinity);
  item["incumbents"] = nlohmann::ordered_json::array();
  for (const TimedObjective& point : record->incumbents)
    item["incumbents"].push_back({point.seconds, point.objective});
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
  if (number("format") != 1 && number("format") != format)
    reader.fail(fmt::format("expected 1 or {} in the column 'format'", format));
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
            text("detail"),
            parse_record(reader, text("sense"), text("reference"), text("incumbents"))};
  }
  reader.fail(fmt::format("there is no verdict {}", io::in_quotes(text("verdict"))));
}

}  // namespace

std::string to_csv(std::span<const BenchRun> runs) {
  const NoTraps no_traps;
  std::string text =
      "model,setting,seed,status,verdict,objective,bound,nodes,iterations,seconds,time_limit,detail,format,"
      "primal_gap,primal_integral,sense,reference,incumbents\n";
  const auto measures = primal_measures(runs);
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const BenchRun& run = runs[k];
    const std::optional<PrimalMeasures>& primal = measures[k];
    text += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},", csv_text(run.model), csv_text(run.setting),
                        run.seed, csv_text(run.status), to_string(run.verdict), csv_number(run.objective),
                        csv_number(run.bound), run.nodes, run.iterations, run.seconds,
                        csv_number(run.time_limit), csv_text(run.detail), format);
    text += primal ? fmt::format("{},{},", primal->gap, primal->integral) : ",,";
    text += csv_record(run.primal) + '\n';
  }
  return text;
}

std::string to_json(std::span<const BenchRun> runs) {
  const NoTraps no_traps;
  using Json = nlohmann::ordered_json;
  Json list = Json::array();
  const auto measures = primal_measures(runs);
  // Numbers that are not finite come out as null.
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const BenchRun& run = runs[k];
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
    const PrimalMeasures primal = measures[k].value_or(PrimalMeasures{infinity, infinity});
    item["primal_gap"] = primal.gap;
    item["primal_integral"] = primal.integral;
    add_record(run.primal, item);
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
