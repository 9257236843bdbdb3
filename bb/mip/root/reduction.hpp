// Steps that replace the tree's problem by a smaller one.
#pragma once

#include "bb/mip/environment.hpp"

namespace bw::mip {

// The task as it stands, with the bounds of its integers rounded inward.
TreeModel unreduced_model(const MipTask& task);

// Each returns false if it proves that the model has no solution.
bool presolve_model(const Run& run, TreeModel& model, MipOutcome& totals);

// Splits the problem into blocks that share no row, solves all but the largest as parallel tasks, and
// fixes the variables of those that finish within a budget. Counts them in `fixed`.
bool solve_small_blocks(const Run& run, TreeModel& model, MipOutcome& totals, int& fixed);

}  // namespace bw::mip
