// A definite quadratic over all whole vectors, in a reduced basis y = Zw with Z unimodular:
//
//   minimum + Σ_i weight_i (w_i − centre_i)²,   centre_i = target_i − Σ_{j>i} slope_ij w_j.
//
// Fixing w from the last entry to the first adds one square at a time, which is what rounding must cost.
// The reduction, LLL with deep insertions (Schnorr and Euchner), makes the last weights large, so that
// few partial vectors stay within a given distance of the minimum.
#pragma once

#include "bb/mip/curvature/integer_quadratic.hpp"
#include "core/context.hpp"

namespace bw::mip {

class Lattice {
 public:
  // Empty if the quadratic is too close to singular.
  static std::optional<Lattice> reduce(const IntegerQuadratic& quadratic, const Limits& limits);

  int size() const { return static_cast<int>(weights.size()); }
  const double* slopes(int i) const { return &slopes_[static_cast<std::size_t>(i) * size()]; }
  // The distance within which one point is expected, by the ratio of volumes (the Gaussian heuristic).
  double typical_distance() const;
  // By the same ratio: how many partial vectors over the first `levels` entries lie within `room`.
  double expected_steps(int levels, double room) const;
  // The step y that belongs to w.
  Eigen::VectorXd step_of(std::span<const double> w) const;

  std::vector<double> weights;
  std::vector<double> targets;
  double minimum = 0;
  double error_share = 0;  // Rounding changes a distance from the minimum by less than this share.

 private:
  bool adopt_basis(const IntegerQuadratic& quadratic, const Eigen::MatrixXd& basis);

  std::vector<double> slopes_;
  Eigen::MatrixXd basis_;  // Z
};

}  // namespace bw::mip
