// The Gram matrix of a few *tracked* constraints, after Beaton's sweep on those in the working set W:
//
//   T_WW = −G_WW⁻¹,   T_WN = G_WW⁻¹ G_WN,   T_NN = G_NN − G_NW G_WW⁻¹ G_WN.
//
// Let u hold −λ on W and the constraints' values on N. A multiplier t on p in N changes u by t times
// column p, so what a step needs is there to be read, and a change of W is one update of rank one.
#pragma once

#include "qp/dense/gram.hpp"

namespace bw::qp {

class SweepTableau {
 public:
  SweepTableau(const ScaledProblem& problem, int capacity);
  void copy_from(const SweepTableau& other);

  int size() const { return size_; }
  int length() const { return kernels::padded(size_); }
  bool is_full() const { return size_ == std::ssize(constraint_); }
  int constraint(int p) const { return constraint_[p]; }
  int position(int k) const { return position_[k]; }  // Or −1.
  bool is_swept(int p) const { return swept_[p] != 0; }
  const double* column(int p) const { return &matrix_[p * stride_]; }
  double* column(int p) { return &matrix_[p * stride_]; }
  // T_pp outside the working set, or zero if that is no more than rounding: p then depends on the set.
  double reach(int p) const { return column(p)[p] > 1e-9 * diagonal_[p] ? column(p)[p] : 0; }
  int sweeps() const { return sweeps_; }

  void clear();
  // Tracks all variables and nothing else, all of them swept: T = −H.
  void load_hessian(const ScaledProblem& problem);
  int track(int k, Gram& gram);
  void forget(int p);  // Not swept. The last constraint takes its position.
  // Moves p into the working set, where its multiplier has the sign that `state` says, or out of it.
  void sweep(int p, State state);
  void set_sign(int p, State state);
  // u += Σ amounts[p] · column p
  void add_columns(const Vector& amounts);
  // For a growing multiplier on p, of the given sign.
  kernels::RatioTest ratio_test(int p, double sign, double slack, double longest) const;

  Vector u;
  std::int64_t work = 0;

 private:
  void add_columns(const Vector& amounts, double* out);

  const kernels::Table& simd_;
  std::ptrdiff_t stride_;
  Vector matrix_;  // Zero from size() to length(), like the vectors.
  int size_ = 0;
  int sweeps_ = 0;
  std::vector<int> constraint_;
  std::vector<int> position_;
  Vector diagonal_;  // The size against which each reach is judged.
  Vector swept_;
  Vector floor_;  // The range of u that keeps the multipliers' signs.
  Vector ceiling_;

  std::vector<int> identity_;
  Vector scratch_;
  Packing packing_;
};

}  // namespace bw::qp
