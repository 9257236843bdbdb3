// The approximate minimum degree order of Amestoy, Davis and Duff, in a form that a limit can stop.
//
// Eliminating a pivot joins its neighbours into a clique. The graph stores that clique as one node, an
// element, so each variable lists its elements and then its remaining neighbours. Variables with equal
// lists merge into one of greater weight, and degrees are upper bounds that cost one pass to update.
#pragma once

#include "core/context.hpp"
#include "core/sparse_matrix.hpp"

namespace bw::qp {

// The original index of each pivot of a symmetric matrix, given by both triangles; nothing at a limit.
std::optional<std::vector<int>> minimum_degree(const SparseMatrix& matrix, const Limits& limits);

}  // namespace bw::qp
