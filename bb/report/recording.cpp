#include "bb/report/recording.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace bw {

void SolveRecorder::Recording::Trace::add(double seconds, double value) {
  constexpr std::size_t most_points = 1000;
  if (!std::isfinite(value) || (!points.empty() && points.back().second == value)) return;
  if (points.size() >= 2 && points.back().first - points[points.size() - 2].first < spacing)
    points.pop_back();
  points.emplace_back(seconds, value);
  if (points.size() <= most_points) return;
  for (std::size_t k = 0; 2 * k < points.size(); ++k) points[k] = points[2 * k];
  points.resize(most_points / 2 + 1);
  spacing = 2 * seconds / most_points;
}

void SolveRecorder::Recording::add(const NodeReport& report) {
  auto thread = std::ranges::find(threads, std::this_thread::get_id(), &Thread::id);
  if (thread == threads.end()) thread = threads.insert(thread, {std::this_thread::get_id()});
  const double now = clock.seconds();
  for (; now >= intervals * interval; interval *= 2) {
    for (Thread& each : threads) {
      for (int k = 0; k < intervals; ++k)
        each.nodes[k] = 2 * k < intervals ? each.nodes[2 * k] + each.nodes[2 * k + 1] : 0;
    }
  }
  ++thread->nodes[std::min(static_cast<int>(now / interval), intervals - 1)];
  ++by_depth[std::min<std::int64_t>(report.depth, depths - 1)][static_cast<int>(report.outcome)];
  ++all_nodes;
  if (nodes.size() < most_nodes) nodes.push_back({report, static_cast<int>(thread - threads.begin())});
}

std::vector<int> SolveRecorder::Recording::parents(std::size_t count) const {
  std::unordered_map<std::int64_t, int> places;
  std::vector<int> result;
  for (std::size_t k = 0; k < count; ++k) {
    const auto parent = places.find(nodes[k].report.parent);
    result.push_back(parent == places.end() ? -1 : parent->second);
    places[nodes[k].report.number] = static_cast<int>(k);
  }
  return result;
}

SolveRecorder::SolveRecorder(Callbacks& callbacks, std::size_t most_nodes)
    : recording_(std::make_shared<Recording>()) {
  recording_->most_nodes = most_nodes;
  const auto chain = [&](auto& callback, auto record) {
    callback = [recording = recording_, record, inner = std::move(callback)](const auto& event) {
      record(*recording, event);
      if (inner) inner(event);
    };
  };
  chain(callbacks.on_node, [](Recording& r, const NodeReport& node) { r.add(node); });
  chain(callbacks.on_incumbent,
        [](Recording& r, const PointView& point) { r.incumbent.add(r.clock.seconds(), point.objective); });
  chain(callbacks.on_root,
        [](Recording& r, const PointView& point) { r.bound.add(r.clock.seconds(), point.objective); });
  chain(callbacks.on_bound, [](Recording& r, double bound) { r.bound.add(r.clock.seconds(), bound); });
}

}  // namespace bw
