#pragma once

#include "branchwork/solve.hpp"

namespace bw {

// The solvers take variables by position, so the callbacks that they get throw Error for a variable of
// another model. A handler that is incomplete is refused at once. The model must outlive the result.
Callbacks checked_callbacks(Callbacks callbacks, const Model& model);

}  // namespace bw
