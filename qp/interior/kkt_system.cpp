#include "qp/interior/kkt_system.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bw::qp {
namespace {

constexpr int most_refinements = 12;
constexpr double huge_weight = 1e40;

double dot(const std::vector<double>& x, const std::vector<double>& y) {
  return std::transform_reduce(x.begin(), x.end(), y.begin(), 0.0);
}

void add_scaled(double factor, const std::vector<double>& x, std::vector<double>& y) {
  for (std::size_t k = 0; k < x.size(); ++k) y[k] += factor * x[k];
}

SparseMatrix assemble(const SparseMatrix& hessian, const SparseMatrix& a, std::vector<double>& diagonal) {
  const int n = a.columns();
  SparseMatrix matrix{.rows = n + a.rows};
  const auto put = [&](int i, double value) {
    matrix.index.push_back(i);
    matrix.value.push_back(value);
  };
  for (int j = 0; j < n; ++j) {
    for (int e = hessian.start[j]; e < hessian.start[j + 1]; ++e) {
      if (hessian.index[e] == j) {
        diagonal[j] = hessian.value[e];
      } else {
        put(hessian.index[e], hessian.value[e]);
      }
    }
    for (int e = a.start[j]; e < a.start[j + 1]; ++e) put(n + a.index[e], a.value[e]);
    matrix.start.push_back(static_cast<int>(matrix.index.size()));
  }
  const SparseMatrix rows = a.transposed();
  for (int i = 0; i < a.rows; ++i) matrix.append_column(rows.indices(i), rows.values(i));
  return matrix;
}

}  // namespace

KktSystem::KktSystem(const SparseMatrix& hessian, const SparseMatrix& a, const Limits& limits)
    : n_(a.columns()),
      hessian_diagonal_(n_),
      off_diagonal_(assemble(hessian, a, hessian_diagonal_)),
      ldl_(off_diagonal_, limits),
      diagonal_(off_diagonal_.rows),
      row_weight_(off_diagonal_.rows),
      directions_(most_refinements),
      images_(most_refinements) {}

bool KktSystem::factorize(std::span<const double> weights, const Limits& limits) {
  limits_ = &limits;
  std::vector<double> regularized(diagonal_.size());
  for (int k = 0; k < std::ssize(diagonal_); ++k) {
    const double sign = k < n_ ? 1 : -1;
    const double weight = std::min(weights[k], huge_weight) + (k < n_ ? hessian_diagonal_[k] : 0);
    // A trace of the regularisation stays, so that a singular system has a solution of modest size.
    diagonal_[k] = sign * (weight + 1e-6 * regularization_);
    regularized[k] = sign * (weight + regularization_);
    row_weight_[k] = 1 / std::sqrt(1 + weight);
  }
  return ldl_.factorize(regularized, limits).has_value();
}

bool KktSystem::raise_regularization() {
  if (regularization_ > 1e-7) return false;
  regularization_ *= 30;
  return true;
}

void KktSystem::multiply(const std::vector<double>& x, std::vector<double>& out) const {
  out.resize(x.size());
  for (int k = 0; k < std::ssize(x); ++k)
    out[k] = row_weight_[k] * (diagonal_[k] * x[k] + off_diagonal_.dot(k, x));
}

// Generalised conjugate residuals: each new direction's image is made orthogonal to the earlier ones.
double KktSystem::solve(std::vector<double>& vector, double accuracy) {
  std::vector<double> residual = vector;
  for (std::size_t k = 0; k < vector.size(); ++k) residual[k] *= row_weight_[k];
  std::ranges::fill(vector, 0);
  const double initial = std::sqrt(dot(residual, residual));
  if (initial == 0) return 0;
  double error = 1;
  for (int step = 0, slow = 0; step < most_refinements && error > accuracy && slow < 3; ++step) {
    if (step > 0 && limits_->reached()) break;
    std::vector<double>& direction = directions_[step];
    std::vector<double>& image = images_[step];
    direction = residual;
    for (std::size_t k = 0; k < vector.size(); ++k) direction[k] /= row_weight_[k];
    ldl_.solve(direction);
    multiply(direction, image);
    for (int earlier = 0; earlier < step; ++earlier) {
      const double overlap = dot(image, images_[earlier]);
      add_scaled(-overlap, images_[earlier], image);
      add_scaled(-overlap, directions_[earlier], direction);
    }
    const double length = std::sqrt(dot(image, image));
    if (!(length > 0) || std::isinf(length)) break;
    for (std::size_t k = 0; k < vector.size(); ++k) {
      image[k] /= length;
      direction[k] /= length;
    }
    const double amount = dot(residual, image);
    add_scaled(amount, direction, vector);
    add_scaled(-amount, image, residual);
    const double remaining = std::sqrt(dot(residual, residual)) / initial;
    slow = remaining > 0.7 * error ? slow + 1 : 0;
    error = remaining;
  }
  return error;
}

}  // namespace bw::qp
