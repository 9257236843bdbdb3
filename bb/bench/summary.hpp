#pragma once

#include <array>

#include "branchwork/bench.hpp"

namespace bw::tuning {

struct SettingSummary {
  std::string setting;
  int runs = 0;
  std::array<int, 4> verdicts = {};
  double mean = 0;                 // Shifted geometric, of charged_seconds.
  int measured = 0;                // The runs that have primal measures.
  PrimalMeasures primal = {0, 0};  // Arithmetic means over those.

  int count(Verdict verdict) const { return verdicts[static_cast<int>(verdict)]; }
};

// A run that is not solved counts as its time limit, if it had one.
double charged_seconds(const BenchRun& run);

std::vector<SettingSummary> summarise(std::span<const BenchRun> runs,
                                      double shift);  // In order of appearance.

}  // namespace bw::tuning
