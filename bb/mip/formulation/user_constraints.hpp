#pragma once

#include "bb/mip/hidden_constraints.hpp"
#include "branchwork/solve.hpp"

namespace bw::mip {

// The user's lazy constraints, cuts and heuristic as hidden constraints on the first `variables`
// variables; null if there are none. `callbacks` must outlive it.
std::shared_ptr<const HiddenConstraints> make_user_constraints(const Callbacks& callbacks, int variables);

}  // namespace bw::mip
