// What the heuristics that fix some integers and search the rest have in common.
#pragma once

#include "bb/mip/node/views.hpp"

namespace bw::mip {

// The integers that are not fixed globally, and not whole merely because the others are.
std::vector<int> open_integers(const HeuristicView& node);

// Fixes the integers of `wanted` in order, skipping what propagation rules out, until `rate` of the open ones
// are fixed. Returns the bounds on integers, or nothing if too few were fixed.
std::optional<std::vector<BoundChange>> fix_in_order(HeuristicView& node, std::span<const Fractional> wanted,
                                                     double rate);

// The values of `point`, rounded, for the variables of `order`, lowest key first.
std::vector<Fractional> in_order(std::vector<std::pair<double, int>> order, std::span<const double> point);

}  // namespace bw::mip
