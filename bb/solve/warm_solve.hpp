#pragma once

#include "branchwork/model.hpp"
#include "branchwork/options.hpp"
#include "branchwork/result.hpp"
#include "core/context.hpp"

namespace bw {

// Solves an LP or a QP, without presolve, from the point and the working set of `start`. Returns nothing
// where a cold solve has more to offer: after a numerical failure, or for the least infeasibility.
std::optional<Result> solve_warm(const Model& model, const Result& start, const Options& options,
                                 const Context& context);

// Solves an LP from its variables' start values, if they are a feasible point that is of use: any such point
// when there is no objective, or else a vertex of a small problem.
std::optional<Result> solve_lp_from_start(const Model& model, const Options& options, const Context& context);

}  // namespace bw
