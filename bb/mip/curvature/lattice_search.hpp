#pragma once

#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {

// For a definite objective over integers with wide bounds and no rows, enumerating the lattice points near
// the unconstrained minimum is far cheaper than a tree of relaxations. The root must be solved. Passes the
// best point to it, and returns a proved bound on all better ones: −infinity if the problem is not of
// that kind, and infinity if none is left.
double search_lattice(Subproblem& root, std::int64_t work_limit);

}  // namespace bw::mip
