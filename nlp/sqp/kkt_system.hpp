// The equations of a quadratic program on one working set:
//
//   [ H + δD   Aᵀ ] [  p ]   [ a ]
//   [ A        0  ] [ −λ ] = [ b ],   over the free variables and the rows that are held.
//
// The matrix is equilibrated, given a tiny diagonal where it has none, and factorised as LDLᵀ in a sparse
// order without pivoting. It has as many negative pivots as rows exactly when H + δD is positive definite on
// the null space of A. The factors are only trusted as a preconditioner: conjugate residuals on the true
// matrix, which may have a part of low rank as well, either reach an accurate solution or report failure.
#pragma once

#include <memory>

#include "core/context.hpp"
#include "nlp/sqp/quasi_newton.hpp"

namespace bw::nlp {

inline bool is_held(State state) {
  return state == State::lower || state == State::upper || state == State::equal;
}

class KktSystem {
 public:
  // The problem's Hessian holds its whole diagonal. `low_rank` must outlive the system.
  KktSystem(const Problem& problem, const LowRank& low_rank, std::span<const State> states);
  ~KktSystem();

  // Whether the inertia is right with δD = diag(shifts). It throws Stopped at a limit.
  bool factorise(std::span<const double> shifts, const Limits& limits = {});
  // Replaces (a, b) by (p, −λ); both have n + m entries, and those outside the system become zero.
  bool solve(std::span<double> vector) const;

  int free_variables() const;
  int held_rows() const;
  std::int64_t work() const;  // Of one factorisation.

 private:
  struct Data;
  std::unique_ptr<Data> data_;
};

}  // namespace bw::nlp
