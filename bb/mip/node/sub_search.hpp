// Branch and cut on a part of the problem, as a heuristic.
#pragma once

#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {

bool repays_sub_searches(const Environment& environment);

struct SubModel {
  std::vector<BoundChange> bounds = {};  // They tighten the global ones.
  // These two only for a linear problem without handlers.
  std::optional<Cut> row = {};
  std::vector<double> cost = {};  // If given, it replaces the objective, and the first point ends the search.
};

// Searches a part of the problem, and passes on the solution that it finds. Returns how the search ended.
Status search_within(Subproblem& node, const SubModel& part, std::int64_t work_limit);

}  // namespace bw::mip
