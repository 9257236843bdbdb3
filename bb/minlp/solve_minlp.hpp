#pragma once

#include "bb/minlp/epigraphs.hpp"
#include "branchwork/nlp.hpp"
#include "branchwork/solve.hpp"
#include "core/context.hpp"
#include "nlp/expressions/convexity.hpp"

namespace bw::minlp {

// A nonlinear model with integers, sets or conditions. `options.convex` says whether it is known to be
// convex.
Result solve_discrete(const Model& model, const NonlinearFunctions& functions,
                      const nlp::Convexity& convexity, Formulation formulation, const Options& options,
                      const Callbacks& callbacks, const Context& context);

}  // namespace bw::minlp
