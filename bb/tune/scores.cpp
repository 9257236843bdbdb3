#include "bb/tune/scores.hpp"

#include <algorithm>
#include <cmath>

namespace bw::tuning {
namespace {

// Primal gaps below 0.01% say little, and a gap of zero needs a finite logarithm.
constexpr double gap_resolution = 1e-4;

// An unfinished run is charged from 2 to 10 times its cap: always more than one that finished.
constexpr double least_charge = 2;
constexpr double charge_for_gap = 8;

// How far an unfinished run was from done, from 0 to 1. The primal integral tells runs apart by their
// points, and the proven gap still does where all of them find the same point at once.
double shortfall(const BenchRun& run, double proven_gap, const std::optional<PrimalMeasures>& primal) {
  const double gap = proven_gap >= 0 ? std::min(proven_gap, 1.0) : 1;
  return primal && run.time_limit > 0 ? (gap + primal->integral / run.time_limit) / 2 : gap;
}

}  // namespace

std::vector<double> score_round(std::span<const BenchRun> runs, std::span<const double> proven_gaps,
                                RankBy ranking) {
  const auto measures = primal_measures(runs);
  // Caps shrink within a round, and a later candidate must not gain by that.
  const double longest = std::ranges::max_element(runs, {}, &BenchRun::time_limit)->time_limit;
  std::vector<double> scores;
  for (std::size_t k = 0; k < runs.size(); ++k) {
    const BenchRun& run = runs[k];
    if (ranks_by_points(ranking) && !run.primal)
      throw Error("ranking by the primal gap or integral needs TrialOutcome::primal from every trial");
    const std::optional<PrimalMeasures> primal = ranking == RankBy::time ? std::nullopt : measures[k];
    if (primal && ranking == RankBy::primal_integral) {
      scores.push_back(std::log(resolution + primal->integral));
    } else if (primal && ranking == RankBy::primal_gap) {
      scores.push_back(std::log(gap_resolution + primal->gap));
    } else if (run.verdict == Verdict::solved) {
      scores.push_back(std::log(resolution + run.seconds));
    } else {
      const double charge = least_charge + charge_for_gap * std::sqrt(shortfall(run, proven_gaps[k], primal));
      scores.push_back(std::log(resolution + longest * charge));
    }
  }
  return scores;
}

}  // namespace bw::tuning
