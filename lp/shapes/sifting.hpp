// Sifting, for problems with many times more columns than rows (Bixby, Gregory, Lustig, Marsten and Shanno).
//
// Most columns rest on a bound outside a working problem of a few columns a row. Its optimal multipliers, or
// its Farkas ray, price the others; the best of those join it, and the worst of its own leave.
#pragma once

#include "lp/shapes/simplex_series.hpp"

namespace bw::lp {

bool is_wide(int rows, int columns);

// The states of the whole problem where sifting has ended: optimal ones, if it has an optimum and no limit
// came first.
std::vector<State> sift(const Problem& problem, SimplexSeries& series);

}  // namespace bw::lp
