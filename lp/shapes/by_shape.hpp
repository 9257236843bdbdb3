#pragma once

#include "lp/shapes/simplex_series.hpp"

namespace bw::lp {

// A cold simplex solve. A wide problem is sifted first, and so is the dual of a tall one.
Solution solve_by_shape(const Problem& problem, SimplexSeries& series);

}  // namespace bw::lp
