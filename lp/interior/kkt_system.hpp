// The systems  [H + D   Aᵀ] [x]   [r]
//              [A      −E ] [y] = [s]   with diagonal D, E ≥ 0.
//
// Small terms are added to D and E so that the matrix is quasi-definite and can be factorised in any
// order. Those factors precondition conjugate residuals on the system itself, which removes their effect
// wherever the system is not singular.
#pragma once

#include "lp/interior/kkt_factors.hpp"

namespace bw::lp {

// A size for the primal quantities (values, residuals of rows), and one for the dual ones (multipliers,
// residuals of stationarity).
struct PrimalDual {
  double primal = 0;
  double dual = 0;
};

class KktSystem {
 public:
  KktSystem(const Problem& problem, const ReducedSystem& system, linalg::Supernodes structure,
            const Team& team, const Watch& watch);

  // D, then E. An infinite entry takes its unknown out of the system, as zero. The regularisation is
  // relative to the `typical` sizes of the unknowns. False at a limit.
  bool factorize(std::span<const double> weights, PrimalDual typical);
  // Refines until the residuals are within `allowed`, and returns 0. If that stalls, it returns the norm of
  // the residual relative to that of `right`.
  double solve(std::span<const double> right, std::vector<double>& solution, PrimalDual allowed);
  std::span<const double> residual() const { return residual_; }  // Of the last solve.
  // For the next factorisation, after a poor solve. False if it is as large as it may be.
  bool raise_regularization();

  double factorization_work() const { return factorization_work_; }
  double solve_work() const { return solve_work_; }
  double work() const { return work_; }

 private:
  double refine(std::vector<double>& solution);

  const Team& team_;
  const Watch& watch_;
  KktFactors factors_;
  int n_;
  std::vector<double> hessian_diagonal_;
  std::vector<double> diagonal_;
  std::vector<double> regularized_;
  std::vector<double> residual_;
  std::vector<double> norm_weight_;  // The reciprocal of what each residual may be.
  std::vector<std::vector<double>> directions_;
  std::vector<std::vector<double>> images_;
  double regularization_;
  double factorization_work_;
  double solve_work_;
  double work_ = 0;
};

}  // namespace bw::lp
