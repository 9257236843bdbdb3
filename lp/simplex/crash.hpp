#pragma once

#include "lp/simplex/tableau.hpp"

namespace bw::lp {

// Sets the states for a cold start: the rows' own basis, in which, if `triangular`, columns then take
// the place of equality rows as long as the basis stays triangular (after Bixby). Only columns that are
// free or cost nothing qualify, since the dual method would lose its feasible start with the others.
void crash(Tableau& tableau, bool triangular);

}  // namespace bw::lp
