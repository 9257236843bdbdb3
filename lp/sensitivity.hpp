// Ranging at an optimal basis. Changing a basic cost by δ changes the reduced costs by −δ times its row
// of the tableau, and moving a nonbasic bound by δ changes the basic values by −δ times its column;
// each range ends where the first of those leaves its feasible side.
#pragma once

#include "branchwork/lp.hpp"
#include "lp/simplex/tableau.hpp"

namespace bw::lp {

Sensitivity sensitivity(Tableau& tableau);  // For minimisation, in the caller's units.

}  // namespace bw::lp
