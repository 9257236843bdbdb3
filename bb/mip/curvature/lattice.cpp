#include "bb/mip/curvature/lattice.hpp"

#include <cmath>
#include <numbers>

namespace bw::mip {
namespace {

constexpr double least_improvement = 0.99;  // The δ of LLL.
constexpr double least_pivot_share = 1e-11;
// Deep insertions cost about this many steps of an enumeration for each entry of the basis.
constexpr double deep_insertion_cost = 100;

// An upper triangular R with RᵀR = ZᵀSZ, under column operations that keep Z unimodular.
class BasisReduction {
 public:
  explicit BasisReduction(Eigen::MatrixXd factor)
      : r_(std::move(factor)), z_(Eigen::MatrixXd::Identity(r_.rows(), r_.rows())) {}

  // Moves each column forward by up to `depth` places, to the first one where it is shorter.
  void run(int depth, const Limits& limits) {
    const int size = static_cast<int>(r_.rows());
    for (int j = 1, rounds = 200 * size * size; j < size && rounds > 0 && !limits.reached(); --rounds) {
      shorten(j);
      int place = j;
      double length = r_(j, j) * r_(j, j);
      for (int i = j - 1; i >= std::max(0, j - depth); --i) {
        length += r_(i, j) * r_(i, j);
        if (length < least_improvement * r_(i, i) * r_(i, i)) place = i;
      }
      for (int i = j; i > place; --i) swap_with_previous(i);
      j = place == j ? j + 1 : std::max(place, 1);
    }
  }

  const Eigen::MatrixXd& basis() const { return z_; }

 private:
  void shorten(int j) {
    for (int i = j - 1; i >= 0; --i) {
      if (2 * std::abs(r_(i, j)) <= std::abs(r_(i, i))) continue;
      const double times = std::round(r_(i, j) / r_(i, i));
      r_.col(j).head(i + 1) -= times * r_.col(i).head(i + 1);
      z_.col(j) -= times * z_.col(i);
    }
  }

  // A rotation of the two rows restores the triangle.
  void swap_with_previous(int j) {
    r_.col(j).swap(r_.col(j - 1));
    z_.col(j).swap(z_.col(j - 1));
    const double length = std::sqrt(r_(j - 1, j - 1) * r_(j - 1, j - 1) + r_(j, j - 1) * r_(j, j - 1));
    const double cosine = r_(j - 1, j - 1) / length;
    const double sine = r_(j, j - 1) / length;
    for (Eigen::Index column = j - 1; column < r_.cols(); ++column) {
      const double upper = r_(j - 1, column);
      r_(j - 1, column) = cosine * upper + sine * r_(j, column);
      r_(j, column) = cosine * r_(j, column) - sine * upper;
    }
    r_(j, j - 1) = 0;
  }

  Eigen::MatrixXd r_;
  Eigen::MatrixXd z_;
};

}  // namespace

std::optional<Lattice> Lattice::reduce(const IntegerQuadratic& quadratic, const Limits& limits) {
  const auto lower = cholesky_factor(quadratic.hessian, least_pivot_share);
  if (!lower) return std::nullopt;
  BasisReduction reduction(lower->transpose());
  reduction.run(1, limits);
  Lattice lattice;
  if (!lattice.adopt_basis(quadratic, reduction.basis())) return std::nullopt;
  const int size = lattice.size();
  if (lattice.expected_steps(size, lattice.typical_distance()) < deep_insertion_cost * size * size)
    return lattice;
  reduction.run(size, limits);
  return lattice.adopt_basis(quadratic, reduction.basis()) ? std::optional(lattice) : std::nullopt;
}

// The factor is computed afresh, so that errors of the reduction affect only the speed.
bool Lattice::adopt_basis(const IntegerQuadratic& quadratic, const Eigen::MatrixXd& basis) {
  const auto congruent = [](const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& by) -> Eigen::MatrixXd {
    const Eigen::MatrixXd half = matrix * by;
    return by.transpose() * half;
  };
  const auto lower = cholesky_factor(congruent(quadratic.hessian, basis), least_pivot_share);
  if (!lower || basis.cwiseAbs().maxCoeff() > 1e9) return false;
  const Eigen::Index size = basis.rows();
  const Eigen::MatrixXd gradient = quadratic.gradient;
  const Eigen::MatrixXd shift = solve_lower(*lower, basis.transpose() * gradient);
  basis_ = basis;
  weights.resize(size);
  targets.resize(size);
  slopes_.assign(size * size, 0);
  for (Eigen::Index i = 0; i < size; ++i) {
    const double pivot = (*lower)(i, i);
    weights[i] = pivot * pivot / 2;
    targets[i] = -shift(i, 0) / pivot;
    for (Eigen::Index j = i + 1; j < size; ++j) slopes_[i * size + j] = (*lower)(j, i) / pivot;
  }
  minimum = quadratic.value - shift.squaredNorm() / 2;
  const double largest_terms = congruent(quadratic.hessian.cwiseAbs(), basis.cwiseAbs()).maxCoeff();
  error_share = 1e-15 * largest_terms / *std::ranges::min_element(weights);
  return true;
}

// The unit ball in n dimensions has the volume π^(n/2) / Γ(n/2 + 1); V_n = V_(n−2) · 2π/n.
double Lattice::typical_distance() const {
  double logarithm = size() % 2 == 0 ? 0 : -2 * std::numbers::ln2;
  for (int n = size(); n > 1; n -= 2) logarithm -= 2 * std::log(2 * std::numbers::pi / n);
  for (const double weight : weights) logarithm += std::log(weight);
  return std::exp(logarithm / size());
}

double Lattice::expected_steps(int levels, double room) const {
  double ball = 1;
  double next_ball = 2;
  double box = 1;
  double steps = 0;
  for (int n = 1; n <= levels; ++n) {
    box *= std::sqrt(std::max(room, 0.0) / weights[levels - n]);
    ball = std::exchange(next_ball, ball * 2 * std::numbers::pi / (n + 1));
    steps += ball * box;
  }
  return steps;
}

Eigen::VectorXd Lattice::step_of(std::span<const double> w) const {
  Eigen::VectorXd step = Eigen::VectorXd::Zero(size());
  for (int j = 0; j < size(); ++j) step += w[j] * basis_.col(j);
  return step;
}

}  // namespace bw::mip
