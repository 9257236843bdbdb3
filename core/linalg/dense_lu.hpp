// Blocked Gaussian elimination with partial pivoting, for a matrix of any shape and rank.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace bw::linalg {

// One object can factorise many matrices, and allocates only for a larger one.
class DenseLu {
 public:
  void reset(int rows, int columns);  // To zeros.
  double* column(int j) { return entries_.data() + static_cast<std::size_t>(j) * rows_; }

  // Returns the rank r. A column with no pivot of the given size is set aside as dependent. Afterwards the
  // first r columns hold U on and above the diagonal, and L without its unit diagonal below.
  int factorize(double smallest_pivot);
  // Where each row and column was before the factorisation.
  std::span<const int> row_order() const { return row_order_; }
  std::span<const int> column_order() const { return column_order_; }
  std::int64_t work() const { return work_; }

 private:
  void apply_pivots(int first, int end, double* target);
  int factorize_panel(int first, double smallest_pivot);
  void update_later_columns(int first, int end);

  int rows_ = 0;
  int live_columns_ = 0;
  std::vector<double> entries_;
  std::vector<int> row_order_;
  std::vector<int> column_order_;
  std::vector<int> swapped_with_;  // The row that each pivot came from.
  std::vector<double> scratch_;
  std::int64_t work_ = 0;
};

}  // namespace bw::linalg
