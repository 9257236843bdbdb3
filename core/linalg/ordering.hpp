// Fill-reducing orders for the pivots of a symmetric matrix, and what each predicts of its factor L.
// A pattern is a SparseMatrix with both triangles, whose values and diagonal are ignored.
#pragma once

#include "core/sparse_matrix.hpp"
#include "core/watch.hpp"

namespace bw::linalg {

// Each subtree of the elimination tree is contiguous, and a node's child with the longest column comes
// last. The members after `order` are numbered by it.
struct Ordering {
  std::vector<int> order;   // The original index of each pivot.
  std::vector<int> parent;  // In the elimination tree, or −1.
  std::vector<int> counts;  // Of each column of L, with its diagonal.
  double entries = 0;       // Of L.
  double operations = 0;    // Additions and multiplications in one factorisation.

  // In the units of Relaxation::work.
  double factorization_work() const;
  double solve_work() const;
};

// All three add their own effort to `work`, and return nothing at a limit.
std::optional<Ordering> order_by_minimum_degree(const SparseMatrix& pattern, const Watch& watch,
                                                std::int64_t& work);
std::optional<Ordering> order_by_dissection(const SparseMatrix& pattern, const Watch& watch,
                                            std::int64_t& work);
// The better of the two. Dissection is tried only if so many factorisations could repay it.
std::optional<Ordering> best_ordering(const SparseMatrix& pattern, int factorizations, const Watch& watch,
                                      std::int64_t& work);

bool may_repay_dissection(const SparseMatrix& pattern, const Ordering& by_degree, int factorizations);

}  // namespace bw::linalg
