// Steps that replace the tree's problem by a smaller one.
#pragma once

#include "bb/mip/problem/run.hpp"
#include "bb/mip/problem/tree_model.hpp"
#include "bb/mip/store/facts.hpp"

namespace bw::mip {

// The task as it stands, with the bounds of its integers rounded inward.
TreeModel unreduced_model(const MipTask& task);

// Presolves, replaces the handlers' constraints by rows where those are stronger, and solves small blocks.
// The facts are carried along. Returns false if it proves that the model has no solution.
bool reduce_model(const Run& run, TreeModel& model, Facts& facts, MipOutcome& totals);

}  // namespace bw::mip
