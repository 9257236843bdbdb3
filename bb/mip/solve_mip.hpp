#pragma once

#include "bb/mip/problem/run.hpp"
#include "branchwork/solve.hpp"
#include "core/context.hpp"

namespace bw::mip {

// Branch and cut. Options and callbacks are in the user's terms. If the task is not exact, a finished
// search is locally_optimal or locally_infeasible, without a bound.
MipOutcome solve_mip(const MipTask& task, const Options& options, const Callbacks& callbacks,
                     const Context& context);

// Puts an outcome into the model's sense and checks its point against the model itself. `fixed` is the
// last solve with the integers fixed, in the model's terms: it gives states and multipliers, and its
// point if that is feasible and no worse.
Result to_result(const Model& model, const MipOutcome& outcome, const Result& fixed, const Options& options);

// A linear or quadratic model with its integrality, if any, dropped.
Result solve_relaxed(const Model& model, const Options& options, const Context& context);

// All of the above for a linear or quadratic model with integers, sets or conditions.
Result solve_discrete(const Model& model, const Options& options, const Callbacks& callbacks,
                      const Context& context);

}  // namespace bw::mip
