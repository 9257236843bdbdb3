// Finds permutations of the variables that, with one of the rows, map a problem onto itself.
#pragma once

#include "bb/mip/problem/structure.hpp"
#include "bb/mip/symmetry/symmetries.hpp"
#include "core/context.hpp"

namespace bw::mip {

// Each has been checked against the problem, and moves an integer. Variables with curvature stay in place.
std::vector<Permutation> find_generators(const Structure& structure, const Limits& limits,
                                         std::int64_t& work);

}  // namespace bw::mip
