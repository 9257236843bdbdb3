// The dense upper triangular factor R of a reduced Hessian RᵀR = ZᵀHZ, updated by plane rotations.
#pragma once

#include <span>
#include <vector>

namespace bw::qp {

class Triangle {
 public:
  int size() const { return size_; }
  double diagonal(int i) const { return row(i)[i]; }
  void clear() { size_ = 0; }
  void copy_from(const Triangle& other);

  void solve(std::span<double> x) const;             // x ← R⁻¹x
  void solve_transposed(std::span<double> x) const;  // x ← R⁻ᵀx

  void append(std::span<const double> above, double diagonal);
  void drop_last() { --size_; }
  // Z loses column q, after each column j has gained weights[j] times it. No weights means zeros.
  void remove(int q, std::span<const double> weights = {});

 private:
  double* row(int i) { return entries_.data() + static_cast<std::size_t>(i) * stride_; }
  const double* row(int i) const { return entries_.data() + static_cast<std::size_t>(i) * stride_; }
  void reserve(int size);
  void rotate(double* keep, double* clear, int pivot, int first, int end);

  std::vector<double> entries_;  // By rows; what lies below the diagonal is undefined.
  int stride_ = 0;
  int size_ = 0;
};

}  // namespace bw::qp
