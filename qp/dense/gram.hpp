// A problem with a positive definite Hessian, seen from its constraints alone. With multipliers λ, the
// minimiser gives the constraints the values s = s⁰ + Gλ, where G_kl = a_kᵀH⁻¹a_l and s⁰ belongs to the
// unconstrained minimum f⁰. The objective there is f⁰ + ½ λᵀGλ.
#pragma once

#include <memory>

#include "qp/basics/scaled_problem.hpp"

namespace bw::qp {

struct InverseHessian {
  // Null unless H is so well conditioned that its inverse leaves relative residuals within `tolerance`.
  static std::shared_ptr<const InverseHessian> make(const ScaledProblem& problem, double tolerance);

  Vector entries;  // n rows of `width`.
  Vector origin;   // s⁰
  double minimum = 0;
};

// The rows of G, each computed when it is first needed: most constraints never bind.
class Gram {
 public:
  Gram(const ScaledProblem& problem, std::shared_ptr<const InverseHessian> inverse);

  const std::shared_ptr<const InverseHessian>& inverse() const { return inverse_; }
  const double* row(int k);
  // out = s⁰ + Gλ, for multipliers on the given constraints.
  void evaluate(std::span<const int> constraints, const double* multipliers, Vector& out);

 private:
  const ScaledProblem& problem_;
  std::shared_ptr<const InverseHessian> inverse_;
  Vector rows_;  // In the order of their first use, within the capacity reserved for all.
  std::vector<int> slot_;
  std::vector<int> slots_;
  Direction scratch_;
  Packing packing_;
};

}  // namespace bw::qp
