#pragma once

#include <functional>

#include "core/problem.hpp"
#include "lp/interior/kkt_system.hpp"

namespace bw::lp {

// From a point near the solution, solves with the constraints that its states call active as equalities
// and the others left out. If the result does not pass, all constraints that it violates or whose
// multipliers have the wrong sign change sides at once, as in the primal-dual active-set method of
// Hintermüller, Ito and Kunisch, for as long as their number falls.
std::optional<Solution> polish(const Problem& problem, Solution point, KktSystem& kkt, PrimalDual typical,
                               const std::function<bool(const Solution&)>& passes);

}  // namespace bw::lp
