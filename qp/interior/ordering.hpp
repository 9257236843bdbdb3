#pragma once

#include "core/context.hpp"
#include "core/sparse_matrix.hpp"

namespace bw::qp {

// A fill-reducing order of a symmetric matrix's pivots in which each subtree of the elimination tree is
// contiguous. The other members are numbered by that order.
struct Ordering {
  static std::optional<Ordering> of(const SparseMatrix& matrix, const Limits& limits);  // Nothing at a limit.

  std::vector<int> order;   // The original index of each pivot.
  SparseMatrix lower;       // The matrix's strict lower triangle.
  std::vector<int> parent;  // In the elimination tree, or −1.
  std::vector<int> counts;  // Of each column of L, with its diagonal.
};

}  // namespace bw::qp
