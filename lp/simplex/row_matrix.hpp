#pragma once

#include <cstdint>

#include "core/sparse_matrix.hpp"
#include "lp/lu/work_vector.hpp"

namespace bw::lp {

// The nonzeros of a row of the tableau.
struct PackedRow {
  std::vector<int> index;
  std::vector<double> value;
  int count = 0;
};

// A by rows, with the active columns first in each. Basic and fixed columns are inactive, so they cost
// nothing in a product.
class RowMatrix {
 public:
  void load(const SparseMatrix& a);  // All columns start inactive.
  void set_active(const SparseMatrix& a, int j, bool active) {
    if (static_cast<bool>(active_[j]) != active) toggle(a, j);
  }

  // product ← yᵀA over the active columns, or over all. Returns the work.
  std::int64_t multiply(const SparseMatrix& a, const WorkVector& y, PackedRow& product, bool all_columns);

 private:
  void toggle(const SparseMatrix& a, int j);
  void multiply_sparse(const WorkVector& y, const int* end, PackedRow& product);
  void multiply_by_rows(const WorkVector& y, const int* end, PackedRow& product);
  void multiply_by_columns(const SparseMatrix& a, const WorkVector& y, bool all_columns,
                           PackedRow& product) const;

  std::vector<int> start_;
  std::vector<int> active_end_;
  std::vector<int> column_;
  std::vector<double> value_;
  std::vector<int> origin_;  // An entry's place in the matrix by columns,
  std::vector<int> place_;   // and the reverse.
  std::vector<std::uint8_t> active_;
  int active_entries_ = 0;
  WorkVector sum_;
};

}  // namespace bw::lp
