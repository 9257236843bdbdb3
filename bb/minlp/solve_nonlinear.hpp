#pragma once

#include "branchwork/solve.hpp"
#include "core/context.hpp"

namespace bw {

// A model with a nonlinear objective or a row that is not linear, with or without integers.
Result solve_nonlinear(const Model& model, const Options& options, const Callbacks& callbacks,
                       const Context& context);

}  // namespace bw
