// BFGS approximations of the Lagrangian's Hessian, over the nonlinear variables.
//
// A step s that changes the Lagrangian's gradient by y gives B⁺ = B + uuᵀ − vvᵀ, with u = y / √(sᵀy) and
// v = Bs / √(sᵀBs). Powell's damping mixes Bs into y where sᵀy is too small, so B stays definite. The full
// form adds the terms into a dense matrix. The limited-memory form keeps the last pairs (s, y), and rebuilds
// u and v from them over a multiple of the identity.
#pragma once

#include <deque>

#include "nlp/functions/evaluator.hpp"

namespace bw::nlp {

// Σ uuᵀ − Σ vvᵀ
struct LowRank {
  std::vector<std::vector<double>> added;
  std::vector<std::vector<double>> subtracted;

  void add_product(std::span<const double> x, std::span<double> product) const;
};

class QuasiNewton {
 public:
  // Without a `memory`, the form is full. After `lifetime` updates it starts afresh.
  QuasiNewton(const Layout& layout, std::optional<int> memory, std::int64_t lifetime);

  void reset();
  // Entries of linear variables in s and y are ignored.
  void update(std::vector<double> s, std::vector<double> y);

  const SparseMatrix& matrix() const { return matrix_; }
  const LowRank& low_rank() const { return low_rank_; }

 private:
  std::vector<double> times(std::span<const double> s) const;
  void set_to_identity(double factor);
  void add_pair(std::vector<double> s, std::vector<double> y);

  std::vector<std::uint8_t> is_nonlinear_;
  std::optional<int> memory_;
  std::int64_t lifetime_;
  std::int64_t updates_ = 0;
  SparseMatrix matrix_;
  LowRank low_rank_;
  std::deque<std::pair<std::vector<double>, std::vector<double>>> pairs_;
};

}  // namespace bw::nlp
