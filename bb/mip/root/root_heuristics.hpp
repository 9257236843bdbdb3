#pragma once

#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/root/root_node.hpp"

namespace bw::mip {

// Runs the heuristics of that stage, if the root is worth it, and reoptimises.
void run_root_heuristics(RootNode& root, RootStage stage);

}  // namespace bw::mip
