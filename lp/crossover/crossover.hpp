// From an optimal point to an optimal basis, after Megiddo, and Bixby and Saltzman.
//
// The point is made complementary: each index is either on a bound, or has no reduced cost. A basis is
// chosen among the second kind. Dual pushes then take the reduced cost of each basic index to zero, and
// primal pushes take each nonbasic index to a bound. A push that something blocks ends in an exchange. None
// changes the objective, so the last basis is optimal but for the errors of the point.
#pragma once

#include "core/watch.hpp"
#include "lp/simplex/simplex.hpp"

namespace bw::lp {

// Leaves `simplex`, which must hold the point's problem, on that basis: its next solve removes the errors.
// Each exchange counts as an iteration. Returns the limit that has stopped it, if any.
std::optional<Status> cross_over(Simplex& simplex, const Solution& point, std::int64_t iteration_limit,
                                 const Context& context);

}  // namespace bw::lp
