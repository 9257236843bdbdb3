#pragma once

#include "branchwork/nlp.hpp"
#include "branchwork/solve.hpp"
#include "core/context.hpp"

namespace bw {

// A model with nonlinear expressions or `functions`, with or without integers. `warm_start` may be null.
Result solve_nonlinear(const Model& model, const NonlinearFunctions& functions, const Options& options,
                       const Callbacks& callbacks, const Result* warm_start, const Context& context);

// A second try by SQP at a continuous QP on which the QP solver failed or met a dead point, or for which
// further starts are asked. Any other result comes back as it is.
Result improve_quadratic(const Model& model, Result first, const Options& options, const Context& context);

}  // namespace bw
