#include "bb/bench/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/floating_point.hpp"

namespace bw {
namespace tuning {

double charged_seconds(const BenchRun& run) {
  return run.verdict != Verdict::solved && run.time_limit < infinity ? run.time_limit : run.seconds;
}

std::vector<SettingSummary> summarise(std::span<const BenchRun> runs, double shift) {
  if (!(shift >= 0) || std::isinf(shift))
    throw Error(fmt::format("the shift is {}: expected 0 or more seconds", shift));
  std::vector<SettingSummary> summaries;
  const auto measures = primal_measures(runs);
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const BenchRun& run = runs[k];
    auto summary = std::ranges::find(summaries, run.setting, &SettingSummary::setting);
    if (summary == summaries.end()) summary = summaries.insert(summary, {run.setting});
    ++summary->runs;
    ++summary->verdicts[static_cast<int>(run.verdict)];
    summary->mean += std::log(std::max(charged_seconds(run) + shift, 1e-9));
    if (const std::optional<PrimalMeasures>& primal = measures[k]) {
      ++summary->measured;
      summary->primal.gap += primal->gap;
      summary->primal.integral += primal->integral;
    }
  }
  for (SettingSummary& summary : summaries) {
    summary.mean = std::exp(summary.mean / summary.runs) - shift;
    summary.primal.gap /= std::max(summary.measured, 1);
    summary.primal.integral /= std::max(summary.measured, 1);
  }
  return summaries;
}

}  // namespace tuning

std::string_view to_string(Verdict verdict) {
  static constexpr std::array<std::string_view, 4> names = {"solved", "unsolved", "wrong", "failed"};
  return names[static_cast<int>(verdict)];
}

std::string format_summary(std::span<const BenchRun> runs, double shift) {
  const NoTraps no_traps;
  const std::vector<tuning::SettingSummary> rows = tuning::summarise(runs, shift);
  const bool measured = std::ranges::any_of(rows, &tuning::SettingSummary::measured);
  const auto primal_columns = [&](const std::string& gap, const std::string& integral) {
    return measured ? fmt::format("{:>12}{:>12}", gap, integral) : "";
  };
  std::string text =
      fmt::format("{:>6}{:>8}{:>7}{:>8}{:>11}{}  setting (geometric mean shifted by {:g} s)\n", "runs",
                  "solved", "wrong", "failed", "mean s", primal_columns("primal gap", "integral s"), shift);
  for (const tuning::SettingSummary& row : rows) {
    const std::string primal = row.measured == 0
                                   ? primal_columns("-", "-")
                                   : primal_columns(fmt::format("{:.3f}%", 100 * row.primal.gap),
                                                    fmt::format("{:.4f}", row.primal.integral));
    text += fmt::format("{:6}{:8}{:7}{:8}{:11.4f}{}  {}\n", row.runs, row.count(Verdict::solved),
                        row.count(Verdict::wrong), row.count(Verdict::failed), row.mean, primal, row.setting);
  }
  return text;
}

}  // namespace bw
