// The scores of one round of a race, in which every candidate met the same instance and seed. A score is
// the logarithm of what the ranking measures, so differences are ratios, and less is better.
#pragma once

#include "branchwork/tune.hpp"

namespace bw::tuning {

inline constexpr double resolution = 1e-3;  // Seconds below which times say little.

constexpr bool ranks_by_points(RankBy ranking) {
  return ranking == RankBy::primal_integral || ranking == RankBy::primal_gap;
}

// `proven_gaps` are those of TrialOutcome. An instance without an optimum is scored by time. Throws Error
// if the ranking is by points and a run has no record of them.
std::vector<double> score_round(std::span<const BenchRun> runs, std::span<const double> proven_gaps,
                                RankBy ranking);

}  // namespace bw::tuning
