// A basis of [A  −I] whose systems are solved to about 30 digits by iterative refinement (Wilkinson): each
// residual is summed in double-double arithmetic, and the ordinary factors solve for its correction.
#pragma once

#include <span>
#include <vector>

#include "core/double_double.hpp"
#include "lp/lu/lu.hpp"

namespace bw::lp {

using PreciseVector = std::vector<DoubleDouble>;

double largest_magnitude(const PreciseVector& vector);

class RefinedBasis {
 public:
  explicit RefinedBasis(const SparseMatrix& a) : a_(a), correction_(a.rows) {}

  // As Lu::factorize: it reorders `basic`, and returns the dependent columns, which gave way to rows' own.
  std::span<const int> factorize();

  // Each replaces the vector by the solution, and is false if the basis is too ill-conditioned to converge.
  bool solve(PreciseVector& vector) { return refine(vector, false); }
  bool solve_transposed(PreciseVector& vector) { return refine(vector, true); }

  // Column k of [A  −I].
  void add_column(int k, DoubleDouble factor, PreciseVector& target);
  DoubleDouble dot_column(int k, const PreciseVector& y);

  std::int64_t work() const { return work_; }

  std::vector<int> basic;

 private:
  bool refine(PreciseVector& vector, bool transposed);

  const SparseMatrix& a_;
  Lu lu_;
  WorkVector correction_;
  std::int64_t work_ = 0;
};

}  // namespace bw::lp
