// The systems  [H + D   Aᵀ] [x]   [r]
//              [A      −E ] [y] = [s]   with diagonal D, E ≥ 0.
//
// Small terms are added to D and E so that the matrix is quasi-definite and can be factorised in any
// order. Those factors precondition conjugate residuals on the system itself, which removes their effect
// wherever the system is not singular.
#pragma once

#include "qp/interior/ldl.hpp"

namespace bw::qp {

class KktSystem {
 public:
  KktSystem(const SparseMatrix& hessian, const SparseMatrix& a, const Limits& limits);

  const Ldl& factors() const { return ldl_; }
  // D, then E. An infinite entry takes its unknown out of the system, as zero. False at a limit.
  bool factorize(std::span<const double> weights, const Limits& limits);
  // In place. Returns the residual relative to the right-hand side, having aimed for `accuracy`.
  double solve(std::vector<double>& vector, double accuracy);
  // For the next factorisation, after a poor solve. False if it is as large as it may be.
  bool raise_regularization();

 private:
  void multiply(const std::vector<double>& x, std::vector<double>& out) const;

  int n_;
  std::vector<double> hessian_diagonal_;
  SparseMatrix off_diagonal_;
  Ldl ldl_;
  std::vector<double> diagonal_;
  std::vector<double> row_weight_;  // In the residual's norm.
  double regularization_ = 1e-11;
  const Limits* limits_ = nullptr;
  std::vector<std::vector<double>> directions_;
  std::vector<std::vector<double>> images_;
};

}  // namespace bw::qp
