// An open node: one bound change, the changes of its ancestors, and its parent's working set.
#pragma once

#include "bb/mip/node_relaxation.hpp"

namespace bw::mip {

// A solved node's branching and the bounds that its relaxation added. What propagation derives from them
// is derived again on the way down.
struct PathHeader;
using Path = SharedBlock<PathHeader, BoundChange>;
struct PathHeader {
  Path parent;
  std::int32_t level;    // Its number of ancestors in this chain.
  std::uint32_t number;  // Of the node, when nodes are reported; it wraps around.
};

struct Node {
  Path path = {};  // Empty at the root.
  WorkingSet start = {};
  BoundChange branch = {};  // Its side is negative at the root.
  double parent_value = 0;  // Of the branching variable.
  double parent_objective = -infinity;
};

}  // namespace bw::mip
