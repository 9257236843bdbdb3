#include "lp/interior/kkt_system.hpp"

#include <algorithm>
#include <cmath>

namespace bw::lp {
namespace {

constexpr int most_refinements = 12;
constexpr int most_slow_refinements = 2;  // In a row.
constexpr double huge_weight = 1e40;
constexpr double first_regularization = 1e-11;
constexpr double largest_regularization = 1e-7;
// This share of the regularisation stays, so that a singular system has a solution of modest size.
constexpr double lasting_regularization = 1e-6;

void add_multiple(double factor, const std::vector<double>& x, std::vector<double>& y) {
  for (std::size_t k = 0; k < x.size(); ++k) y[k] += factor * x[k];
}

double weighted_dot(std::span<const double> x, std::span<const double> y, std::span<const double> weights) {
  double sum = 0;
  for (std::size_t k = 0; k < x.size(); ++k) sum += (weights[k] * x[k]) * (weights[k] * y[k]);
  return sum;
}

}  // namespace

KktSystem::KktSystem(const Problem& problem, const ReducedSystem& system, linalg::Supernodes structure,
                     const Team& team, const Watch& watch)
    : team_(team),
      watch_(watch),
      factors_(problem, system, std::move(structure)),
      n_(problem.variables()),
      hessian_diagonal_(n_),
      diagonal_(n_ + problem.rows()),
      regularized_(diagonal_.size()),
      residual_(diagonal_.size()),
      norm_weight_(diagonal_.size()),
      directions_(most_refinements),
      images_(most_refinements),
      regularization_(first_regularization),
      factorization_work_(system.factorization_work()),
      solve_work_(system.ordering.solve_work() + 2.0 * problem.a.nonzeros() + problem.hessian.nonzeros() +
                  10.0 * static_cast<double>(diagonal_.size())) {
  const SparseMatrix& h = problem.hessian;
  for (int j = 0; j < n_ && problem.is_quadratic(); ++j) {
    for (int e = h.start[j]; e < h.start[j + 1]; ++e) {
      if (h.index[e] == j) hessian_diagonal_[j] = h.value[e];
    }
  }
}

bool KktSystem::factorize(std::span<const double> weights, PrimalDual typical) {
  const double on_variables = regularization_ * typical.dual / typical.primal;
  const double on_rows = regularization_ * typical.primal / typical.dual;
  for (int k = 0; k < n_; ++k) {
    const double weight = std::min(weights[k], huge_weight) + hessian_diagonal_[k];
    diagonal_[k] = weight + lasting_regularization * on_variables;
    regularized_[k] = weight + on_variables;
  }
  for (int k = n_; k < std::ssize(diagonal_); ++k) {
    const double weight = std::min(weights[k], huge_weight);
    diagonal_[k] = -weight - lasting_regularization * on_rows;
    regularized_[k] = -weight - on_rows;
  }
  work_ += factorization_work_;
  return factors_.factorize(regularized_, team_, watch_);
}

bool KktSystem::raise_regularization() {
  if (regularization_ > largest_regularization) return false;
  regularization_ *= 30;
  return true;
}

double KktSystem::solve(std::span<const double> right, std::vector<double>& solution, PrimalDual allowed) {
  const int size = static_cast<int>(diagonal_.size());
  solution.resize(size);
  factors_.solve(right, solution, residual_);
  work_ += solve_work_;
  // A large diagonal entry turns its residual into a small error of the other kind.
  const auto limit = [&](int k) {
    return k < n_ ? std::max(allowed.dual, diagonal_[k] * allowed.primal)
                  : std::max(allowed.primal, -diagonal_[k] * allowed.dual);
  };
  bool accurate = true;
  for (int k = 0; k < size; ++k) {
    residual_[k] = right[k] - residual_[k] - diagonal_[k] * solution[k];
    accurate &= std::abs(residual_[k]) <= limit(k);
  }
  if (accurate) return 0;
  for (int k = 0; k < size; ++k) norm_weight_[k] = 1 / limit(k);
  const double remaining = refine(solution);
  return remaining == 0 ? 0 : remaining / std::sqrt(weighted_dot(right, right, norm_weight_));
}

// Generalised conjugate residuals: each new direction's image is made orthogonal to the earlier ones.
// Returns 0, or the norm of the residual if that is too large.
double KktSystem::refine(std::vector<double>& solution) {
  const std::size_t size = diagonal_.size();
  double norm = std::sqrt(weighted_dot(residual_, residual_, norm_weight_));
  for (int step = 0, slow = 0; step < most_refinements && slow < most_slow_refinements && !watch_.reached();
       ++step) {
    std::vector<double>& direction = directions_[step];
    std::vector<double>& image = images_[step];
    direction.resize(size);
    image.resize(size);
    factors_.solve(residual_, direction, image);
    work_ += solve_work_ + 3.0 * step * static_cast<double>(size);
    for (std::size_t k = 0; k < size; ++k) image[k] += diagonal_[k] * direction[k];
    for (int earlier = 0; earlier < step; ++earlier) {
      const double overlap = weighted_dot(image, images_[earlier], norm_weight_);
      add_multiple(-overlap, images_[earlier], image);
      add_multiple(-overlap, directions_[earlier], direction);
    }
    const double inverse_length = 1 / std::sqrt(weighted_dot(image, image, norm_weight_));
    if (!std::isnormal(inverse_length)) break;
    const double amount = inverse_length * weighted_dot(residual_, image, norm_weight_);
    double squares = 0;
    double largest = 0;
    for (std::size_t k = 0; k < size; ++k) {
      image[k] *= inverse_length;
      direction[k] *= inverse_length;
      solution[k] += amount * direction[k];
      residual_[k] -= amount * image[k];
      const double share = std::abs(norm_weight_[k] * residual_[k]);
      squares += share * share;
      largest = std::max(largest, share);
    }
    if (largest <= 1) return 0;
    constexpr double useful_reduction = 0.7;
    slow = std::sqrt(squares) > useful_reduction * norm ? slow + 1 : 0;
    norm = std::sqrt(squares);
  }
  return norm;
}

}  // namespace bw::lp
