#pragma once

#include "qp/active_set/solve.hpp"

namespace bw {
struct Options;
}

namespace bw::qp {

// A convex problem with an explicit Hessian, by whichever of presolve, the interior-point start and the
// sparse active-set method it takes to reach a verified verdict.
Solution solve_sparse_convex(const Problem& problem, const Start& start, const Settings& settings,
                             const Options& options, const Context& context);

}  // namespace bw::qp
