#pragma once

#include "bb/mip/problem/run.hpp"
#include "bb/mip/problem/tree_model.hpp"

namespace bw::mip {

struct BlockOutcome {
  bool is_feasible = true;
  int fixed = 0;
};

// Splits the problem into blocks that share no row or constraint, solves all but the largest as parallel
// tasks, and fixes the variables of those that finish within a budget.
BlockOutcome solve_small_blocks(const Run& run, TreeModel& model, MipOutcome& totals);

}  // namespace bw::mip
