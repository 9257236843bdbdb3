// Checks that rest on the problem's data alone, however inexact the factors are.
#pragma once

#include "lp/simplex/tableau.hpp"

namespace bw::lp {

// Whether y = sign · ρ has  max yᵀ[A  −I]x < −margin  over the bounds. Overwrites the pivot row, and
// leaves y in tableau.spare.
bool proves_infeasibility(Tableau& tableau, double sign, double margin);

// min (c − [A  −I]ᵀy)ᵀx over the bounds, for the basis's y under the true costs. A reduced cost within
// its tolerance counts as zero where its bound is missing. Overwrites the pivot row.
double lagrangian_bound(Tableau& tableau);

}  // namespace bw::lp
