#pragma once

#include "bb/mip/problem/structure.hpp"

namespace bw::mip {

// One-opt: moves each integer of a feasible point alone to its best value within the rows' slack.
// True if any moved.
bool shift_single_variables(const Structure& structure, std::span<double> x);

}  // namespace bw::mip
