#pragma once

#include <optional>

#include "lp/presolve/postsolve.hpp"

namespace bw {

// The original variables of one presolve as functions of the reduced ones, where those are linear. It carries
// a cut or a bound over to the reduced problem.
class Substitutions {
 public:
  explicit Substitutions(const Postsolve& postsolve);

  // The reduced variable that means the same, or −1.
  int survivor(int j) const { return survivors_[j]; }
  std::optional<double> fixed_value(int j) const;

  struct Affine {
    std::vector<Postsolve::Term> terms;  // Sorted, over the reduced variables.
    double constant = 0;
  };
  // Σ values · x, unless a variable has no linear form or the result would be far longer.
  std::optional<Affine> carry(std::span<const int> indices, std::span<const double> values) const;

 private:
  const Postsolve& postsolve_;
  std::vector<int> survivors_;
  std::vector<int> definitions_;  // By variable: the record that defines it linearly, or −1.
  std::vector<int> first_terms_;  // By record.
};

}  // namespace bw
