// Gaussian elimination of a basis in three stages: singleton columns and rows, which make no fill;
// Markowitz's rule with threshold pivoting on the kernel that is left; and partial pivoting on a dense
// array once the kernel has filled up.
#pragma once

#include "core/linalg/dense_lu.hpp"
#include "core/sparse_matrix.hpp"
#include "lp/lu/active_matrix.hpp"

namespace bw::lp {

// B = LU up to the order of the pivots. A pivot's row also names its column.
struct Triangles {
  PivotOrder order;
  Lines lower;  // By column, with a unit diagonal.
  Lines upper;  // By column.
  std::vector<double> inverse_pivot;
  int unit_columns = 0;   // So many first pivots have no entries in U's columns,
  int outside_lower = 0;  // and so many none in L's rows or columns.
};

// It holds only work space, so a copy starts empty.
class Elimination {
 public:
  Elimination() = default;
  Elimination(const Elimination& /*other*/) {}
  Elimination& operator=(const Elimination& /*other*/) { return *this; }  // NOLINT(*-self-assignment)

  // As Lu::factorize. Returns the work.
  std::int64_t run(const SparseMatrix& a, std::span<int> basic, double threshold, Triangles& factors,
                   std::vector<int>& ejected);

 private:
  void record_pivot(int row, int column, double value);
  void load(const SparseMatrix& a, std::span<const int> basic);
  void pivot_singletons();
  void pivot_kernel(double threshold);
  void pivot_dense();
  void gather_upper(const SparseMatrix& a, std::span<const int> basic);

  // Columns are known by their place in `basic` until the end.
  Triangles* factors_ = nullptr;
  Lines columns_;  // Without the rows whose own variables are basic.
  Lines rows_;
  std::vector<int> column_count_;
  std::vector<int> row_count_;
  std::vector<int> row_of_;     // By column: its pivot's row, or −1.
  std::vector<int> column_of_;  // By row.
  std::vector<int> stack_;
  int singletons_ = 0;

  ActiveMatrix kernel_;
  Lines kernel_by_row_;
  std::vector<int> kernel_rows_;
  std::vector<int> kernel_columns_;
  std::vector<int> local_;
  Lines kernel_upper_;  // By row, then in `rows_` by column.
  std::vector<int> dense_rows_;
  std::vector<int> dense_columns_;
  linalg::DenseLu dense_;
  std::int64_t work_ = 0;
};

}  // namespace bw::lp
