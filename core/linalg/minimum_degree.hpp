// The approximate minimum degree order of Amestoy, Davis and Duff, in a form that a limit can stop.
//
// Eliminating a pivot joins its neighbours into a clique. The graph stores that clique as one node, an
// element, so each variable lists its elements and then its remaining neighbours. Variables with equal
// lists merge into one of greater weight, and degrees are upper bounds that cost one pass to update.
#pragma once

#include "core/sparse_matrix.hpp"
#include "core/watch.hpp"

namespace bw::linalg {

// A row with so many entries would be read at almost every pivot, and belongs at the end anyway.
int crowded_degree(int order);

// The original index of each pivot of a symmetric pattern, given by both triangles; nothing at a limit.
// `stages` is empty, or has a small number from 0 on for each index: lower stages then come first.
std::optional<std::vector<int>> minimum_degree(const SparseMatrix& matrix, std::span<const int> stages,
                                               const Watch& watch, std::int64_t& work);

}  // namespace bw::linalg
