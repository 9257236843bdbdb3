#pragma once

#include "branchwork/solve.hpp"
#include "core/context.hpp"

namespace bw {

// A model with a nonlinear objective or a row that is not linear, with or without integers.
Result solve_nonlinear(const Model& model, const Options& options, const Callbacks& callbacks,
                       const Context& context);

// A second try by SQP at a continuous QP on which the QP solver failed or met a dead point, or for which
// further starts are asked. Any other result comes back as it is.
Result improve_quadratic(const Model& model, Result first, const Options& options, const Context& context);

}  // namespace bw
