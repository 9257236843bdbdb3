// The task's handlers as one presolved problem needs them: without the constraints that its rows have
// replaced.
#pragma once

#include "bb/mip/constraints/handler.hpp"

namespace bw::mip {

// The task with a handler of each kind that it or the callbacks call for, or nothing if there is none to add.
std::optional<MipTask> with_handlers(const HandlerSource& source);

const ConstraintList* as_list(const ConstraintHandler& handler);  // Null if it is none.
// For TreeModel::live_constraints, before any presolve.
std::vector<std::vector<int>> all_constraints(const MipTask& task);

// Shared by all workers.
struct LiveHandlers {
  LiveHandlers(const MipTask& task, const TreeModel& model);

  struct Entry {
    int origin;  // Its place among the task's handlers.
    std::shared_ptr<const ConstraintHandler> handler;
    std::vector<int> watched;  // Variables of the problem.
    bool branches;
  };

  VariableMap map;
  std::vector<Entry> entries;
  // Both are by variable of the problem, and empty without entries.
  std::vector<VariableUse> uses;
  std::vector<std::uint8_t> is_followed;
};

// Replaces what constraints it can by rows of the model, but only if they are at least `least_share` of all.
// Returns whether it did.
bool linearise_constraints(const MipTask& task, TreeModel& model, double least_share = 0);

}  // namespace bw::mip
