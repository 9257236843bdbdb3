#pragma once

#include <functional>

#include "core/problem.hpp"
#include "qp/interior/kkt_system.hpp"

namespace bw::qp {

// From a point near the solution, solves with the constraints that its states call active as equalities
// and the others left out. If the result does not pass, all constraints that it violates or whose
// multipliers have the wrong sign change sides at once, as in the primal-dual active-set method of
// Hintermüller, Ito and Kunisch, for as long as their number falls.
std::optional<Solution> polish(const Problem& problem, Solution point, KktSystem& kkt,
                               const std::function<bool(const Solution&)>& passes, const Limits& limits);

}  // namespace bw::qp
