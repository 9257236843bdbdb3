// A sparse LDLᵀ factorisation without pivoting, for definite and quasi-definite matrices, which have one
// in every order (Vanderbei).
//
// The order is approximate minimum degree. Neighbouring columns with nearly the same pattern form a
// supernode that is stored dense, and each is updated by its descendants through matrix products, in
// the left-looking manner of Ng and Peyton.
#pragma once

#include "core/context.hpp"
#include "core/kernels/kernels.hpp"
#include "core/sparse_matrix.hpp"

namespace bw::qp {

class Ldl {
 public:
  // Analyses a symmetric matrix, given by both triangles. Its diagonal entries are ignored. If a limit
  // stops the analysis, every factorisation returns nothing.
  explicit Ldl(const SparseMatrix& matrix, const Limits& limits = {});

  double entries() const { return static_cast<double>(block_start_.back()); }
  double operations() const { return operations_; }

  // Factorises with this diagonal. A pivot should have the sign of its diagonal entry; one that has not,
  // or is lost in rounding, is replaced and counted. Returns the count, or nothing at a limit.
  std::optional<int> factorize(std::span<const double> diagonal, const Limits& limits);
  // Factorises with the pivots as they come. Returns how many are positive, −1 if one is zero, or nothing
  // at a limit.
  std::optional<int> count_positive_pivots(std::span<const double> diagonal, const Limits& limits);
  void solve(std::span<double> x);

 private:
  struct Supernode {
    int first;  // Column.
    int width;
    std::span<const int> rows;  // Its own columns first.
    double* block;              // rows × width, by columns.
    int height() const { return static_cast<int>(rows.size()); }
    double* column(int c) const { return block + static_cast<std::ptrdiff_t>(c) * height(); }
  };

  int supernodes() const { return static_cast<int>(first_column_.size()) - 1; }
  Supernode supernode(int s);
  void find_supernodes(std::span<const int> parent, std::span<const int> counts);
  bool find_patterns(const Limits& limits);
  int update(const Supernode& target, const Supernode& source, int from);
  int factorize_block(const Supernode& node, std::span<const double> diagonal);

  const kernels::Table& simd_ = kernels::table();
  std::vector<int> order_;  // The original index of each pivot.
  SparseMatrix lower_;      // The strict lower triangle in that order.
  std::vector<int> first_column_;
  std::vector<int> supernode_of_;
  std::vector<std::size_t> row_start_ = {0};
  std::vector<int> rows_;
  std::vector<std::size_t> block_start_ = {0};
  double operations_ = 0;
  bool is_analysed_ = false;
  bool replaces_pivots_ = true;

  std::vector<double> blocks_;
  std::vector<double> pivots_;
  std::vector<double> pivot_terms_;  // The sum of the magnitudes that went into each pivot.
  std::vector<int> place_;           // Of each row in the supernode at hand.
  std::vector<int> identity_;
  kernels::Vector scaled_;
  kernels::Vector product_;
  std::vector<double> permuted_;
};

}  // namespace bw::qp
