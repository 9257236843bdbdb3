// A way to split a node, other than on one fractional integer.
#pragma once

#include <vector>

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/basics/cut.hpp"
#include "branchwork/basics.hpp"

namespace bw::mip {

struct Branch {
  std::vector<BoundChange> changes = {};
  std::vector<Cut> rows = {};
  // Pseudo-costs are kept under this side, if it exists, as the gain for each unit of `distance`: how far the
  // branch moves the relaxed point.
  Side history = {};
  double distance = 1;
  double bound = -infinity;  // Proved by strong branching.
};

// Every solution of the node lies in one of the branches, so none at all means that it has none. The branch
// that is likeliest to hold a good solution comes first.
using Disjunction = std::vector<Branch>;

}  // namespace bw::mip
