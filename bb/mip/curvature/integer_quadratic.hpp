// A quadratic seen from its integers alone. With y their step from an origin, and the continuous variables
// at their unconstrained best for that y, it is  value + gradientᵀy + ½ yᵀSy,  where S is the Schur
// complement H_II − H_IC H_CC⁻¹ H_CI.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "core/problem.hpp"

namespace bw::mip {

struct IntegerQuadratic {
  // `integers` must be sorted. Every other variable with curvature counts as continuous, and those without
  // are ignored. `cost` stands for the problem's. Empty unless H_CC is safely definite.
  static std::optional<IntegerQuadratic> of(const Problem& problem, std::span<const int> integers,
                                            std::span<const double> cost, std::span<const double> origin);

  Eigen::MatrixXd hessian = {};
  Eigen::VectorXd gradient = {};
  double value = 0;
};

// The lower Cholesky factor, unless a pivot falls below `least_share` of its diagonal entry.
std::optional<Eigen::MatrixXd> cholesky_factor(const Eigen::MatrixXd& matrix, double least_share);

// L⁻¹B and L⁻ᵀB for a lower triangular L.
Eigen::MatrixXd solve_lower(const Eigen::MatrixXd& lower, Eigen::MatrixXd right);
Eigen::MatrixXd solve_upper(const Eigen::MatrixXd& lower, Eigen::MatrixXd right);

}  // namespace bw::mip
