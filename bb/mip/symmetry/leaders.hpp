#pragma once

#include "bb/mip/domain/debug_solution.hpp"
#include "bb/mip/symmetry/symmetries.hpp"

namespace bw::mip {

// Where propagation shows that some binary of an orbit must be 1, one of them is chosen as its leader and
// fixed, and so on under the symmetries that are left, which are all that stay in the list. In a colouring
// this gives the vertices of a clique their colours. `domain` must be at its global bounds. Returns the
// number of leaders.
int fix_leaders(std::vector<Permutation>& permutations, Domain& domain, const DebugSolution& debug);

}  // namespace bw::mip
