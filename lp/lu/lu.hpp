// Sparse factors of a basis B: m columns of [A  −I], so that index j < n is a variable and n + i is
// the value of row i.
//
// After k changes of a column, R_k ⋯ R_1 L⁻¹ B = U. Each change follows Forrest and Tomlin: the new
// column, transformed by all but U, takes the old one's place in U and moves last in the pivot order;
// a row transformation R then clears the row that has moved with it.
//
// The tolerances are absolute, so scale A to entries near 1.
#pragma once

#include <utility>

#include "lp/lu/elimination.hpp"

namespace bw::lp {

// A copy is independent, and assigning to a used one allocates nothing.
class Lu {
 public:
  // Factorises the columns `basic` and REORDERS them: afterwards, entry p of a solution of Bx = b
  // belongs to basic[p]. Dependent columns give way to rows' own, and are returned.
  std::span<const int> factorize(const SparseMatrix& a, std::span<int> basic, double threshold = 0.1);

  void solve(WorkVector& vector);             // vector ← B⁻¹ vector
  void solve_transposed(WorkVector& vector);  // vector ← B⁻ᵀ vector
  // As solve, and keeps what `replace` needs to bring this column into the basis.
  void solve_entering(WorkVector& column);
  // row ← B⁻ᵀ e_position. It saves `replace` a solve if this position leaves next.
  void solve_leaving(int position, WorkVector& row);

  // Puts the column last given to solve_entering at `position`; `pivot` is that solve's result there.
  // False if rounding has spoilt the factors: then factorise the new basis before going on.
  bool replace(int position, double pivot);

  // Extends the basis by new last rows of A, each with its own value as the basic one at its position. Each
  // column of `rows` is one of them, over the positions of the present basis.
  void add_rows(const SparseMatrix& rows);

  int updates() const { return static_cast<int>(eta_rows_.size()); }
  // Whether the updates have slowed the solves by more than new factors and `other_work` would cost.
  bool is_worn(std::int64_t other_work = 0) const;
  std::int64_t factorization_work() const { return factorization_work_; }
  // The operations since the last call.
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  void solve_lower(WorkVector& vector);
  void solve_upper(WorkVector& vector);
  void solve_upper_transposed(WorkVector& vector);
  void solve_lower_transposed(WorkVector& vector);
  void keep_leaving(int position, const WorkVector& row);

  Triangles factors_;  // Its order is that of U.
  PivotOrder lower_order_;
  Lines lower_by_row_;
  GrowingLines upper_by_row_;
  Lines etas_;  // R_k subtracts line k times the vector from entry eta_rows_[k].
  std::vector<int> eta_rows_;

  using Term = ActiveMatrix::Term;
  std::vector<Term> spike_;    // The entering column before U⁻¹.
  std::vector<Term> leaving_;  // U⁻ᵀ e_p for p = leaving_position_.
  int leaving_position_ = -1;

  Elimination elimination_;
  WorkVector scratch_;
  std::vector<std::uint64_t> pending_;
  std::vector<int> ejected_;
  std::int64_t factorization_work_ = 0;
  std::int64_t growth_ = 0;  // Of U, in entries.
  std::int64_t wear_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace bw::lp
