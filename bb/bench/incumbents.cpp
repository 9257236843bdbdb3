#include "branchwork/incumbents.hpp"

#include <algorithm>

#include "core/context.hpp"

namespace bw {

IncumbentRecorder::IncumbentRecorder(Callbacks& callbacks)
    : incumbents_(std::make_shared<std::vector<TimedObjective>>()) {
  callbacks.on_incumbent = [incumbents = incumbents_, clock = Stopwatch(),
                            inner = std::move(callbacks.on_incumbent)](const PointView& point) {
    incumbents->push_back({clock.seconds(), point.objective});
    if (inner) inner(point);
  };
}

PrimalRecord IncumbentRecorder::record(const Result& result) const {
  // The last check of the answer may have withdrawn a point that was announced.
  if (!result.objective) return {result.sense};
  std::vector<TimedObjective> incumbents = *incumbents_;
  // Our clock started a little before the solve's own.
  for (TimedObjective& each : incumbents) each.seconds = std::min(each.seconds, result.seconds);
  if (incumbents.empty() || incumbents.back().objective != *result.objective)
    incumbents.push_back({result.seconds, *result.objective});
  return {result.sense, std::move(incumbents)};
}

}  // namespace bw
