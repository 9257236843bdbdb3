// Nested dissection: a small set of vertices that splits the graph in two is eliminated after both halves,
// which then cause no fill in each other, and each half is split in the same way.
//
// METIS finds the separators. Its own recursion is not used, since that cannot be stopped and takes over
// the process's signals while it runs.
#pragma once

#include "core/sparse_matrix.hpp"
#include "core/watch.hpp"

namespace bw::linalg {

// What `dissect` will about cost.
std::int64_t dissection_work(const SparseMatrix& pattern);

// The stages for minimum_degree: 0 within the smallest parts, and highest for the first separator.
// Nothing at a limit, or if METIS fails.
std::optional<std::vector<int>> dissect(const SparseMatrix& pattern, const Watch& watch, std::int64_t& work);

}  // namespace bw::linalg
