// The first basis of crossover: as many of the preferred columns as are independent, and rows for the rest.
//
// Gaussian elimination on the transpose finds them. Its threshold then compares the candidates for one
// row, so the chosen columns express the others with modest coefficients.
#pragma once

#include "core/sparse_matrix.hpp"
#include "core/watch.hpp"

namespace bw::lp {

// `preferred` and the result are indices into [A  −I]. The result has one for each row; nothing at a limit.
std::optional<std::vector<int>> starting_basis(const SparseMatrix& a, std::span<const int> preferred,
                                               const Watch& watch, std::int64_t& work);

}  // namespace bw::lp
