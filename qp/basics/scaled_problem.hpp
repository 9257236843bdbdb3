// The constant data of a quadratic program as the active-set methods see it: scaled by powers of two,
// padded for the kernels, and stored dense or sparse as each part deserves.
//
// A constraint is a variable's bounds or a row, and a_k is its normal. Variables have the indices
// [0, n) and rows [width, width + m); the gaps hold constraints that are fixed at zero and touch nothing.
#pragma once

#include "core/kernels/kernels.hpp"
#include "core/problem.hpp"
#include "qp/basics/settings.hpp"

namespace bw::qp {

using kernels::Vector;

// A vector over the variables, with a list that covers its nonzeros.
struct Direction {
  explicit Direction(int width) : x(width), hx(width), support(width) {}
  std::span<const int> nonzeros() const { return {support.data(), static_cast<std::size_t>(count)}; }
  void clear();
  void find_support();

  Vector x;
  Vector hx;  // H·x, where a function says so.
  std::vector<int> support;
  int count = 0;
};

// Room to pack the operands of one kernel call.
struct Packing {
  explicit Packing(int size) : index(size + 1), weight(size + 1) {}
  std::vector<int> index;
  std::vector<double> weight;
};

class ScaledProblem {
 public:
  ScaledProblem(const Problem& problem, HessianProduct product = {}, bool levels_curvature = true);

  int index_of(int outer) const { return outer < n ? outer : outer - n + width; }
  int outer_index(int k) const { return k < width ? k : k - width + n; }
  bool is_row(int k) const { return k >= width; }
  bool is_quadratic() const { return largest_curvature > 0; }

  // direction.hx = H · direction.x
  void multiply_hessian(Direction& direction, Packing& packing) const;
  // Column j of H, or null unless H is stored dense.
  const double* dense_hessian_column(int j) const {
    return dense_hessian_.empty() ? nullptr : dense_hessian_.data() + static_cast<std::size_t>(j) * width;
  }
  // Row k over all variables, or null unless it is stored dense.
  const double* dense_row(int k) const {
    const int slot = dense_slot_[k - width];
    return slot < 0 ? nullptr : dense_rows_.data() + static_cast<std::size_t>(slot) * width;
  }
  double dot(int k, const double* x) const;                  // a_kᵀx
  void add_normal(int k, double factor, double* out) const;  // out += factor · a_k
  // vector[0, n) −= Σ vector[k] · a_k over the given rows.
  void subtract_rows(std::span<const int> which, double* vector, Packing& packing) const;
  // The two halves of Ax: sparse rows are updated by columns, and dense ones computed afresh.
  void add_to_sparse_rows(const Direction& direction, double step, double* values) const;
  void compute_dense_rows(const double* x, double* values, Packing& packing) const;

  const kernels::Table& simd = kernels::table();
  int n;
  int m;
  int width;                // n, padded.
  int size;                 // width + m, padded.
  Vector scale;             // The caller's value is scale · ours.
  Vector multiplier_scale;  // Likewise.
  double objective_scale = 1;
  double offset = 0;
  Vector cost;
  SparseMatrix columns;  // Of A, with row numbers from zero.
  SparseMatrix rows;
  SparseMatrix hessian;
  Vector inverse_norm;  // 1 / ‖a_k‖
  Vector curvature;     // The size of H's column, by which curvature along a variable is judged.
  double largest_curvature = 0;
  std::int64_t pass_work = 0;  // The operations in one pass over the vectors and the rows.

 private:
  void choose_scales(const Problem& problem, bool levels_curvature);
  void store_rows();
  void store_hessian();
  void estimate_curvature();

  HessianProduct product_;
  mutable Vector argument_;  // Of product_; a problem with a callback is never shared between threads.
  Vector dense_hessian_;
  int curved_width_ = 0;  // H is zero beyond this.
  Vector dense_rows_;
  std::vector<int> dense_slot_;
  std::vector<int> dense_slots_;  // 0, 1, ...
  std::vector<int> dense_index_;  // The constraint in each slot.
  SparseMatrix sparse_columns_;   // Without the dense rows, and with constraint indices.
};

}  // namespace bw::qp
