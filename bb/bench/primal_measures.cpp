// Berthold's measures of how good a run's points are, and how early they come. With a reference r,
//   gap(z) = min(1, |z − r| / max(|z|, |r|)),  and 1 without a point;
//   integral = ∫ gap(incumbent at t) dt,  from 0 to the time limit.
#include <algorithm>
#include <cmath>
#include <map>

#include "branchwork/bench.hpp"
#include "core/floating_point.hpp"

namespace bw {
namespace {

double primal_gap(double objective, double reference) {
  // Values this small are zero but for the solver's tolerances, and their ratio would be noise.
  constexpr double nearly_zero = 1e-6;
  const double size = std::max(std::abs(objective), std::abs(reference));
  return size <= nearly_zero ? 0 : std::min(1.0, std::abs(objective - reference) / size);
}

// A wrong run's points may be infeasible, so it counts as having none.
std::span<const TimedObjective> trusted_points(const BenchRun& run) {
  if (!run.primal || run.verdict == Verdict::wrong) return {};
  return run.primal->incumbents;
}

// What the runs on one model say of its optimum.
class Evidence {
 public:
  void add(const BenchRun& run) {
    if (!run.primal) return;
    if (run.primal->reference) known_ = run.primal->reference;
    const auto points = trusted_points(run);
    if (run.verdict == Verdict::solved) {
      unbounded_ |= run.status == "unbounded";
      solved_without_point_ |= points.empty();
    }
    if (points.empty()) return;
    const double value = points.back().objective;
    if (!best_ || (run.primal->sense == Sense::maximize ? value > *best_ : value < *best_)) best_ = value;
  }

  // Infinite if the model has no optimum, and empty if nothing is known.
  std::optional<double> reference() const {
    if (known_) return known_;
    return unbounded_ || (solved_without_point_ && !best_) ? infinity : best_;
  }

 private:
  std::optional<double> known_;
  std::optional<double> best_;
  bool unbounded_ = false;
  bool solved_without_point_ = false;
};

std::optional<PrimalMeasures> measure(const BenchRun& run, std::optional<double> reference) {
  if (!run.primal || (reference && std::isinf(*reference))) return std::nullopt;
  const double horizon = run.time_limit < infinity ? run.time_limit : run.seconds;
  if (!reference) return PrimalMeasures{1, horizon};
  PrimalMeasures measures{1, 0};
  double since = 0;
  for (const TimedObjective& point : trusted_points(run)) {
    const double until = std::min(std::max(point.seconds, since), horizon);
    measures.integral += measures.gap * (until - since);
    measures.gap = primal_gap(point.objective, *reference);
    since = until;
  }
  measures.integral += measures.gap * (horizon - since);
  return measures;
}

}  // namespace

std::vector<std::optional<PrimalMeasures>> primal_measures(std::span<const BenchRun> runs) {
  const NoTraps no_traps;
  std::map<std::string_view, Evidence> models;
  for (const BenchRun& run : runs) models[run.model].add(run);
  std::vector<std::optional<PrimalMeasures>> measures;
  measures.reserve(runs.size());
  for (const BenchRun& run : runs) measures.push_back(measure(run, models[run.model].reference()));
  return measures;
}

}  // namespace bw
