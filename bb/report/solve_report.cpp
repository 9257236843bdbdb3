#include <algorithm>
#include <cmath>

#include "bb/report/page.hpp"
#include "bb/report/recording.hpp"
#include "core/floating_point.hpp"

namespace bw {
namespace tuning {
namespace {

using Recording = SolveRecorder::Recording;

std::string headline(const Result& result) {
  std::string text = fmt::format("Status {}{}.", to_string(result.status),
                                 result.detail.empty() ? "" : " (" + result.detail + ")");
  if (result.objective) text += fmt::format(" Objective {:.10g}.", *result.objective);
  if (result.bound) text += fmt::format(" Bound {:.10g}.", *result.bound);
  return text + fmt::format(" {} nodes and {} iterations in {:.3f} s on {} thread{}.", result.nodes,
                            result.iterations, result.seconds, result.threads,
                            result.threads == 1 ? "" : "s");
}

std::string progress(const Recording& recording, const Result& result) {
  std::array<Series, 2> lines = {
      {{"bound", recording.bound.points}, {"incumbent", recording.incumbent.points}}};
  const std::array last = {result.bound, result.objective};
  for (std::size_t k = 0; k < lines.size(); ++k) {
    auto& points = lines[k].points;
    if (last[k] && std::isfinite(*last[k]))
      points.emplace_back(std::max(result.seconds, points.empty() ? 0 : points.back().first), *last[k]);
  }
  // The first solutions can be so poor that they would flatten all the rest.
  std::string remark;
  if (!lines[0].points.empty() && result.objective) {
    const double reach = 3 * std::abs(*result.objective - lines[0].points.front().second);
    if (reach > 0 && std::erase_if(lines[1].points, [&](const auto& point) {
                       return std::abs(point.second - *result.objective) > reach;
                     }) > 0)
      remark = paragraph("Early solutions far off this scale are left out.");
  }
  return line_chart(lines, {"seconds", "objective", true}) + remark;
}

std::string activity(const Recording& recording, const Result& result) {
  if (recording.threads.empty()) return paragraph("No node was searched.");
  constexpr double left = 62;
  const double end = std::max(result.seconds, recording.interval);
  const double width = (chart_width - left) * recording.interval / end;
  const double height = std::clamp(200.0 / static_cast<double>(recording.threads.size()), 13.0, 40.0);
  std::int64_t most = 1;
  for (const Recording::Thread& thread : recording.threads)
    most = std::max(most, std::ranges::max(thread.nodes));
  std::string markup;
  double y = 0;
  for (std::size_t t = 0; t < recording.threads.size(); ++t, y += height) {
    markup += label(left - 6, y + height / 2 + 3, fmt::format("thread {}", t + 1), "end");
    for (int k = 0; k < Recording::intervals; ++k) {
      const auto nodes = static_cast<double>(recording.threads[t].nodes[k]);
      if (nodes == 0) continue;
      markup += fmt::format(
          "<rect x='{:.2f}' y='{:.1f}' width='{:.2f}' height='{:.1f}' fill='{}' opacity='{:.2f}'/>",
          left + k * width, y, width, height - 3, colour(t), 0.2 + 0.8 * nodes / static_cast<double>(most));
    }
  }
  markup +=
      label(left, y + 12, "0 s", "start") + label(chart_width, y + 12, fmt::format("{:.3g} s", end), "end");
  return svg(markup, y + 16) + paragraph(fmt::format("Darker is more nodes, up to {:.0f} a second. In a "
                                                     "blank stretch the thread finished none: it was at the "
                                                     "root, in a heuristic or a long node, or idle.",
                                                     static_cast<double>(most) / recording.interval));
}

std::string components(const Result& result) {
  std::vector<std::pair<std::string, double>> bars;
  for (const TechniqueStatistics& entry : result.statistics) {
    if (entry.seconds > 0) bars.emplace_back(entry.name, entry.seconds);
  }
  std::ranges::sort(bars, std::greater(), &std::pair<std::string, double>::second);
  bars.resize(std::min<std::size_t>(bars.size(), 12));
  return bar_chart(bars, "s");
}

std::string depth_profile(const Recording& recording) {
  int deepest = Recording::depths - 1;
  while (deepest >= 0 && std::ranges::max(recording.by_depth[deepest]) == 0) --deepest;
  std::vector<Series> lines;
  for (int outcome = 0; outcome < Recording::outcomes; ++outcome) {
    Series& line = lines.emplace_back(Series{std::string(to_string(static_cast<NodeOutcome>(outcome))), {}});
    for (int depth = 0; depth <= deepest; ++depth)
      line.points.emplace_back(depth, static_cast<double>(recording.by_depth[depth][outcome]));
  }
  return line_chart(lines, {"depth", "nodes"});
}

// Each node gets a width in proportion to its leaves, and sits over the middle of it.
std::string tree(const Recording& recording) {
  constexpr std::size_t most_drawn = 1500;
  constexpr double width = 1000;
  constexpr double height = 380;
  const int count = static_cast<int>(std::min(recording.nodes.size(), most_drawn));
  if (count == 0) return paragraph("No node was searched.");
  const std::vector<int> parents = recording.parents(count);
  // Entry 0 stands above the roots.
  std::vector<double> leaves(count + 1);
  double deepest = 1;
  for (int k = count; k >= 1; --k) {
    leaves[k] = std::max(leaves[k], 1.0);
    leaves[parents[k - 1] + 1] += leaves[k];
    deepest = std::max(deepest, static_cast<double>(recording.nodes[k - 1].report.depth));
  }
  std::vector<double> next(count + 1);
  std::vector<std::pair<double, double>> places;
  std::string edges;
  std::vector<std::string> outcomes(Recording::outcomes);
  for (int k = 0; k < Recording::outcomes; ++k) outcomes[k] = to_string(static_cast<NodeOutcome>(k));
  std::string by_outcome;
  std::string by_thread;
  for (int k = 0; k < count; ++k) {
    next[k + 1] = next[parents[k] + 1];
    next[parents[k] + 1] += leaves[k + 1];
    const auto& [report, thread] = recording.nodes[k];
    const auto [x, y] = places.emplace_back(width * (next[k + 1] + leaves[k + 1] / 2) / leaves[0],
                                            8 + (height - 16) * static_cast<double>(report.depth) / deepest);
    if (parents[k] >= 0)
      edges += fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", places[parents[k]].first,
                           places[parents[k]].second, x, y);
    const std::string circle =
        fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='{}' fill=", x, y, count < 200 ? 5 : 2);
    by_outcome += fmt::format("{}'{}'/>", circle, colour(static_cast<std::size_t>(report.outcome)));
    by_thread += fmt::format("{}'{}'/>", circle, colour(thread));
  }
  std::vector<std::string> threads(recording.threads.size());
  for (std::size_t t = 0; t < threads.size(); ++t) threads[t] = fmt::format("thread {}", t + 1);
  const std::string drawing = fmt::format(
      "<path d='{}' stroke='#c5cad3' stroke-width='.7'/><g class='by-outcome'>{}</g><g "
      "class='by-thread'>{}</g>",
      edges, by_outcome, by_thread);
  return fmt::format(
      "<input type=radio name=colour id=outcome checked><label for=outcome> by outcome </label>"
      "<input type=radio name=colour id=thread><label for=thread> by thread</label>"
      "<div>{}<span class=by-outcome>{}</span><span class=by-thread>{}</span></div>{}",
      svg(drawing, height, width), legend(outcomes), legend(threads),
      count < recording.all_nodes
          ? paragraph(fmt::format("The first {} of {} nodes. The chart by depth counts them all.", count,
                                  recording.all_nodes))
          : "");
}

}  // namespace
}  // namespace tuning

std::string SolveRecorder::html(const Model& model, const Result& result) const {
  const NoTraps no_traps;
  using tuning::section;
  return tuning::page(model.name().empty() ? "Solve" : model.name(), tuning::headline(result),
                      section("Incumbent and bound", tuning::progress(*recording_, result)) +
                          section("Nodes by depth", tuning::depth_profile(*recording_)) +
                          section("Threads", tuning::activity(*recording_, result)) +
                          section("Time by component", tuning::components(result)) +
                          section("Tree", tuning::tree(*recording_), true));
}

}  // namespace bw
