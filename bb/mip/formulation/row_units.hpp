#pragma once

#include "core/problem.hpp"

namespace bw::mip {

// An absolute tolerance would let a row of tiny entries hold anywhere. This scales each such row up, by a
// power of two, until its largest entry is about 1.
void scale_up_small_rows(Problem& problem);

}  // namespace bw::mip
