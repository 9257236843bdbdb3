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
  for (const BenchRun& run : runs) {
    auto summary = std::ranges::find(summaries, run.setting, &SettingSummary::setting);
    if (summary == summaries.end()) summary = summaries.insert(summary, {run.setting});
    ++summary->runs;
    ++summary->verdicts[static_cast<int>(run.verdict)];
    summary->mean += std::log(std::max(charged_seconds(run) + shift, 1e-9));
  }
  for (SettingSummary& summary : summaries) summary.mean = std::exp(summary.mean / summary.runs) - shift;
  return summaries;
}

}  // namespace tuning

std::string_view to_string(Verdict verdict) {
  static constexpr std::array<std::string_view, 4> names = {"solved", "unsolved", "wrong", "failed"};
  return names[static_cast<int>(verdict)];
}

std::string format_summary(std::span<const BenchRun> runs, double shift) {
  const NoTraps no_traps;
  std::string text = fmt::format("{:>6}{:>8}{:>7}{:>8}{:>11}  setting (geometric mean shifted by {:g} s)\n",
                                 "runs", "solved", "wrong", "failed", "mean s", shift);
  for (const tuning::SettingSummary& row : tuning::summarise(runs, shift)) {
    text += fmt::format("{:6}{:8}{:7}{:8}{:11.4f}  {}\n", row.runs, row.count(Verdict::solved),
                        row.count(Verdict::wrong), row.count(Verdict::failed), row.mean, row.setting);
  }
  return text;
}

}  // namespace bw
