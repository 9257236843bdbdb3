// What the heuristics that fix some integers and search the rest have in common.
#pragma once

#include "bb/mip/node/views.hpp"

namespace bw::mip {

// Learns what share of the integers to fix: more after a search that ran out, fewer after one that
// finished empty-handed.
class FixingRate {
 public:
  explicit FixingRate(double rate) : rate_(rate) {}
  double value() const { return rate_; }
  void update(Status status);

 private:
  double rate_;
};

// Fixes the integers of `wanted` in order, skipping what propagation rules out, until `rate` of the
// globally unfixed ones are fixed, and searches the rest. Returns how that ended, or nothing if too few were
// fixed.
std::optional<Status> search_neighbourhood(HeuristicView& node, std::span<const Fractional> wanted,
                                           double rate, std::int64_t work_limit);

// The values of `point`, rounded, for the variables of `order`, lowest key first.
std::vector<Fractional> in_order(std::vector<std::pair<double, int>> order, std::span<const double> point);

}  // namespace bw::mip
