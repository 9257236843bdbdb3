// The sparse LDLᵀ factorisation of a matrix that is given entry by entry. See factors.hpp for the method.
#pragma once

#include "core/linalg/factors.hpp"

namespace bw::linalg {

class Ldl {
 public:
  // Analyses a symmetric matrix, given by both triangles. Its diagonal entries are ignored. If a limit
  // stops the analysis, every factorisation returns nothing.
  explicit Ldl(const SparseMatrix& matrix, const Watch& watch = {}, int expected_factorizations = 1);

  double entries() const { return ordering_.entries; }
  double operations() const { return ordering_.operations; }
  std::int64_t work() const { return work_; }  // Since construction.

  // New values for the entries of the matrix, in the same order.
  void set_entries(std::span<const double> values);
  // Factorises with this diagonal. A pivot should have the sign of its diagonal entry; one that has not,
  // or is lost in rounding, is replaced and counted. Returns the count, or nothing at a limit.
  std::optional<int> factorize(std::span<const double> diagonal, const Watch& watch, const Team& team = {});
  // Factorises with the pivots as they come. Returns how many are positive, −1 if one is zero, or nothing
  // at a limit.
  std::optional<int> count_positive_pivots(std::span<const double> diagonal, const Watch& watch,
                                           const Team& team = {});
  void solve(std::span<double> x);

 private:
  std::optional<int> run(std::span<const double> diagonal, bool mend, const Watch& watch, const Team& team);

  Ordering ordering_;
  std::optional<Factors> factors_;
  SparseMatrix lower_;       // The strict lower triangle, in the order of the pivots.
  std::vector<int> origin_;  // Of each of its entries in the matrix.
  std::vector<double> permuted_;
  std::int64_t work_ = 0;
};

}  // namespace bw::linalg
