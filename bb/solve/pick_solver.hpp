// The one place that decides which solver a model goes to.
#pragma once

#include "branchwork/nlp.hpp"
#include "branchwork/solve.hpp"
#include "core/context.hpp"

namespace bw {

// Whether it has nonlinear terms or quadratic rows.
bool is_nonlinear(const Model& model, const NonlinearFunctions& functions);

// `warm_start` may be null.
Result pick_solver_and_solve(const Model& model, const NonlinearFunctions& functions, const Options& options,
                             const Callbacks& callbacks, const Result* warm_start, const Context& context);

}  // namespace bw
