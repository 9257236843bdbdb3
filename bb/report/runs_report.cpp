#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "bb/bench/summary.hpp"
#include "bb/report/page.hpp"
#include "branchwork/report.hpp"
#include "core/floating_point.hpp"
#include "core/io/text.hpp"

namespace bw {
namespace tuning {
namespace {

using Rows = std::vector<std::vector<std::string>>;

void add_measures(const std::optional<PrimalMeasures>& primal, std::vector<std::string>& row) {
  row.push_back(primal ? fmt::format("{:.3f}", 100 * primal->gap) : "");
  row.push_back(primal ? fmt::format("{:.4f}", primal->integral) : "");
}

std::string summary_table(const std::vector<SettingSummary>& summaries, double shift) {
  Rows rows;
  for (const SettingSummary& row : summaries) {
    rows.push_back({row.setting, std::to_string(row.runs), std::to_string(row.count(Verdict::solved)),
                    std::to_string(row.count(Verdict::wrong)), std::to_string(row.count(Verdict::failed)),
                    fmt::format("{:.4f}", row.mean)});
    add_measures(row.measured > 0 ? std::optional(row.primal) : std::nullopt, rows.back());
  }
  return table({"setting", "runs", "solved", "wrong", "failed", "mean seconds", "primal gap, %",
                "primal integral, s"},
               rows) +
         paragraph(fmt::format("Times are geometric means, shifted by {:g} s. A run that is not solved "
                               "counts as its time limit. "
                               "The primal gap and its integral up to the time limit are arithmetic means.",
                               shift));
}

// Dolan and Moré's: the share of runs within a factor of the fastest on the same model and seed.
std::string profile(std::span<const BenchRun> runs, const std::vector<SettingSummary>& summaries) {
  const auto time = [](const BenchRun& run) { return std::max(run.seconds, 1e-4); };
  std::map<std::pair<std::string, int>, double> fastest;
  for (const BenchRun& run : runs) {
    double& best = fastest.try_emplace({run.model, run.seed}, infinity).first->second;
    if (run.verdict == Verdict::solved) best = std::min(best, time(run));
  }
  std::vector<Series> lines;
  double widest = 1;
  for (const SettingSummary& summary : summaries) {
    std::vector<double> ratios;
    for (const BenchRun& run : runs) {
      if (run.setting == summary.setting && run.verdict == Verdict::solved)
        ratios.push_back(std::log2(time(run) / fastest[{run.model, run.seed}]));
    }
    std::ranges::sort(ratios);
    Series& line = lines.emplace_back(Series{summary.setting, {{0, 0}}});
    for (const double ratio : ratios)
      line.points.emplace_back(ratio, 100.0 * static_cast<double>(line.points.size()) / summary.runs);
    widest = std::max(widest, line.points.back().first);
  }
  for (Series& line : lines) line.points.emplace_back(widest, line.points.back().second);
  return line_chart(lines, {"log₂ of the time over the fastest", "% of runs", true});
}

// Settings that differ only in their word "threads=N" form one line.
std::string speed_ups(std::span<const BenchRun> runs) {
  constexpr std::string_view word = "threads=";
  std::map<std::string, Series> groups;
  for (const SettingSummary& summary : summarise(runs, 0)) {
    const std::size_t begin = summary.setting.find(word);
    if (begin == std::string::npos) continue;
    const std::size_t end = std::min(summary.setting.find(' ', begin), summary.setting.size());
    const auto threads = io::to_number(
        std::string_view(summary.setting).substr(begin + word.size(), end - begin - word.size()));
    const std::string name = std::string(summary.setting).replace(begin, end - begin, "threads=N");
    if (threads && std::isfinite(*threads))
      groups.try_emplace(name, Series{name, {}}).first->second.points.emplace_back(*threads, summary.mean);
  }
  std::vector<Series> lines;
  for (auto& [name, line] : groups) {
    if (line.points.size() < 2) continue;
    std::ranges::sort(line.points);
    const double first = line.points.front().second;
    for (auto& [threads, value] : line.points) value = first / value;
    lines.push_back(std::move(line));
  }
  if (lines.empty()) return paragraph("Only one thread count was run.");
  return line_chart(lines, {"threads", "speed-up over the fewest threads"});
}

std::string run_table(std::span<const BenchRun> runs) {
  const auto number = [](std::optional<double> value) { return value ? fmt::format("{:.10g}", *value) : ""; };
  const auto measures = primal_measures(runs);
  Rows rows;
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const BenchRun& run = runs[k];
    rows.push_back({run.model, run.setting, std::to_string(run.seed), std::string(to_string(run.verdict)),
                    run.status, fmt::format("{:.4f}", run.seconds), std::to_string(run.nodes),
                    number(run.objective), number(run.bound)});
    add_measures(measures[k], rows.back());
    rows.back().push_back(run.detail);
  }
  return table({"model", "setting", "seed", "verdict", "status", "seconds", "nodes", "objective", "bound",
                "primal gap, %", "primal integral, s", "detail"},
               rows);
}

}  // namespace
}  // namespace tuning

std::string runs_report(std::string_view title, std::string_view remark, std::span<const BenchRun> runs,
                        double shift) {
  const NoTraps no_traps;
  using tuning::section;
  const auto summaries = tuning::summarise(runs, shift);
  return tuning::page(title, remark,
                      section("Settings", tuning::summary_table(summaries, shift), true) +
                          section("Performance profile", tuning::profile(runs, summaries)) +
                          section("Speed-up by threads", tuning::speed_ups(runs)) +
                          section("Runs", tuning::run_table(runs), true));
}

}  // namespace bw
