// An open node: one bound change, the changes of its ancestors, and its parent's working set.
#pragma once

#include "bb/mip/relaxation/node_relaxation.hpp"

namespace bw::mip {

// What few steps of a path have, kept apart so that the others stay small.
struct PathExtras {
  std::vector<CutPointer> rows = {};  // They hold from here down.
  // As in Branch, if the step is one branch of a disjunction.
  Side history = {};
  double distance = 1;
};

// A chain of steps from the root. A step is a solved node's branching with the bounds that its relaxation
// added, or one branch of a disjunction. What propagation derives from them is derived again on the way down.
struct PathHeader;
using Path = SharedBlock<PathHeader, BoundChange>;
struct PathHeader {
  Path parent;
  std::int32_t level;    // Its number of ancestors in this chain.
  std::uint32_t number;  // Of the node, when nodes are reported; it wraps around.
  std::unique_ptr<const PathExtras> extras;

  std::span<const CutPointer> rows() const { return extras ? extras->rows : std::span<const CutPointer>(); }
};

inline Path extend(const Path& parent, std::uint32_t number, std::span<const BoundChange> changes,
                   PathExtras extras = {}) {
  const bool has_extras = !extras.rows.empty() || extras.history.exists();
  Path path({parent, parent ? parent->level + 1 : 0, number,
             has_extras ? std::make_unique<const PathExtras>(std::move(extras)) : nullptr},
            changes.size());
  std::ranges::copy(changes, path.items().begin());
  return path;
}

struct Node {
  Path path = {};  // Empty at the root.
  WorkingSet start = {};
  // Its side does not exist at the root, nor in a disjunction's child, whose branch is the last step of its
  // path.
  BoundChange branch = {};
  double parent_value = 0;  // Of the branching variable.
  double parent_objective = -infinity;

  bool is_from_disjunction() const { return path && !branch.side.exists(); }
};

}  // namespace bw::mip
