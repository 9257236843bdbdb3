// Branch and cut on a part of the problem, as a heuristic.
#pragma once

#include "bb/mip/subproblem.hpp"

namespace bw::mip {

// The options for a search that serves another: one thread, no log, and none of the user's limits.
Options nested_options(const Options& options);

bool repays_sub_searches(const Environment& environment);

// Searches within the global bounds tightened by `bounds`, and passes on the solution that it finds.
// Returns how the search ended.
Status search_within(Subproblem& node, std::span<const BoundChange> bounds, std::int64_t work_limit);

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
// globally unfixed ones are fixed. Returns the bounds on integers there, and leaves the domain as it was.
std::vector<BoundChange> fix_in_order(Subproblem& node, std::span<const Fractional> wanted, double rate);

}  // namespace bw::mip
