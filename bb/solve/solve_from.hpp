#pragma once

#include "branchwork/nlp.hpp"
#include "branchwork/solve.hpp"

namespace bw {

// What solve and solve_minlp do. Unless `warm_start` is null, a continuous solve goes on from its point,
// working set and multipliers; it must have the model's sizes.
Result solve_from(const Result* warm_start, const Model& model, const NonlinearFunctions& functions,
                  const Options& options, const Callbacks& callbacks);

}  // namespace bw
