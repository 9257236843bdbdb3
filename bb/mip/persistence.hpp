// Branch and cut with checkpoints, and on several ranks.
//
// Only rank 0 of the first run processes the root. Its TreeModel goes into every checkpoint and to every
// other rank, so open nodes keep their meaning whatever presolve and the cuts would do next time.
// A run that ends in the root saves only its best point, from which the next run starts the root anew.
#pragma once

#include "bb/mip/formulation/make_task.hpp"
#include "bb/mip/problem/run.hpp"

namespace bw::mip {

// Does what branch_and_cut does, and heeds the options `checkpoint` and `resume` and the cluster,
// which must be a tree::Ranks.
MipOutcome run_persistently(const Run& run);

// For a linear or quadratic model: native, unless the run resumes a tree in which its sets were binaries.
SetForm set_form_for(const Model& model, const Options& options);

}  // namespace bw::mip
