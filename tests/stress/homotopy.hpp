// A convex QP solver that shares nothing with the library: Lemke's method on a full tableau.
//
// Index k of the n variables and m rows has a value v_k in [l_k, u_k] and a multiplier λ_k, tied by
// v_rows = Ax and λ_x = c + Hx − Aᵀλ_rows. One of each pair is basic. A solve shifts the basic ones
// by t·d, so that t = 1 puts them inside their bounds, and follows the optimum down to t = 0.
#pragma once

#include "core/numerics.hpp"
#include "stress/draft.hpp"

namespace bw::stress {

class Homotopy {
 public:
  enum class End : std::uint8_t { optimal, infeasible, failed };

  explicit Homotopy(const Draft& draft);

  // Over variables and rows. Those of the variables must be finite, and between solves all only tighten.
  Vector lower;
  Vector upper;

  End solve();
  std::span<const double> point() const { return std::span(value_).first(variables_); }

 private:
  struct Block {
    int row = -1;
    double step = infinity;
  };

  double& at(int row, int column) { return tableau_[row * (pairs_ + 2) + column]; }
  std::pair<double, double> range(int id) const;
  int column_of(int id) const;
  void compute_values();
  bool shift_inside();
  Block ratio_test(int column, double direction);
  void pivot(int row, int column);

  int variables_;
  int pairs_;
  int t_;           // The ids are k for v_k, pairs + k for λ_k, and this one.
  Vector tableau_;  // Basic ids in terms of the nonbasic ones, and a last column of constants.
  std::vector<int> basic_;
  std::vector<int> nonbasic_;
  Vector value_;
  Vector side_;  // Of a nonbasic v_k: −1 at its lower bound, 1 at its upper one.
  Random random_;
};

}  // namespace bw::stress
