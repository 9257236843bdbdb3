// Branch and cut on a part of the problem, as a heuristic.
#pragma once

#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {

bool repays_sub_searches(const Environment& environment);

// Searches within the global bounds tightened by `bounds`, and passes on the solution that it finds.
// Returns how the search ended.
Status search_within(Subproblem& node, std::span<const BoundChange> bounds, std::int64_t work_limit);

}  // namespace bw::mip
