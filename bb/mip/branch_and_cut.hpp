#pragma once

#include "bb/mip/problem/run.hpp"

namespace bw::mip {

// Presolve, the root with its restarts, and the tree.
MipOutcome branch_and_cut(const Run& run);

}  // namespace bw::mip
