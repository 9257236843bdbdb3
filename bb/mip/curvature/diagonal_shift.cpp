#include "bb/mip/curvature/diagonal_shift.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/curvature/integer_quadratic.hpp"
#include "bb/mip/formulation/quadratic.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

constexpr int most_shifted_binaries = 300;
constexpr int most_curved_variables = 600;
constexpr int fewest_fractional_binaries = 12;
constexpr int most_newton_steps = 60;
// The search ends once this share of the possible gain is left. Going on would only cost conditioning.
constexpr double share_left = 0.3;

// Maximises Σ d + μ log det(M − diag d) by Newton's method, while μ falls. At the maximum for μ, Σ d is
// within μ·size of the best. Empty unless Σ d passes `to_beat`.
std::optional<Eigen::VectorXd> largest_diagonal(const Eigen::MatrixXd& m, double to_beat, Subproblem& root) {
  const Eigen::Index size = m.rows();
  const auto factor_at = [&](const Eigen::VectorXd& d) {
    Eigen::MatrixXd slack = m;
    slack.diagonal() -= d;
    return cholesky_factor(slack, negligible);
  };
  const Eigen::VectorXd sums = m.cwiseAbs().colwise().sum().transpose() - m.diagonal().cwiseAbs();
  double mu = sums.mean();
  Eigen::VectorXd d = m.diagonal() - sums - Eigen::VectorXd::Constant(size, mu);
  std::optional<Eigen::MatrixXd> lower = factor_at(d);
  for (int step = 0; step < most_newton_steps && lower && !root.environment.context.limits.reached();
       ++step) {
    root.charge(0, size * size * size);
    const Eigen::MatrixXd half = solve_lower(*lower, Eigen::MatrixXd::Identity(size, size));
    const Eigen::MatrixXd inverse = half.transpose() * half;
    const auto curvature = cholesky_factor(inverse.cwiseAbs2(), 0);
    if (!curvature) break;
    // The Newton step is linear in 1/μ, so one factorisation serves whatever μ becomes.
    Eigen::MatrixXd parts(size, 2);
    parts << Eigen::VectorXd::Ones(size), inverse.diagonal();
    parts = solve_lower(*curvature, parts);
    const auto decrement = [&] { return (parts.col(0) / mu - parts.col(1)).norm(); };
    if (decrement() < 1) {
      const double left = mu * static_cast<double>(size);
      if (left < share_left * (d.sum() + left - to_beat) || d.sum() + 2 * left < to_beat) break;
      mu /= 4;
    }
    Eigen::VectorXd direction = solve_upper(*curvature, parts.col(0) / mu - parts.col(1));
    // A little short of the longest step that halving finds, so as to stay clear of the boundary.
    for (int halvings = 0; halvings < 30 && !factor_at(d + 1.25 * direction); ++halvings) direction /= 2;
    lower = factor_at(d + direction);
    if (lower) d += direction;
  }
  return d.sum() > to_beat ? std::optional(d) : std::nullopt;
}

}  // namespace

std::optional<Problem> shift_diagonal(Subproblem& root) {
  const Problem& problem = root.environment.problem();
  if (!problem.is_quadratic() || root.environment.is_opaque()) return std::nullopt;
  const int n = problem.variables();
  const std::span<const double> x = root.relaxation.x();
  std::vector<int> binaries;
  int curved = 0;
  int fractional = 0;
  for (int j = 0; j < n; ++j) {
    curved += problem.hessian.length(j) > 0;
    if (problem.hessian.length(j) == 0 || root.environment.structure.is_implied_integer(j) ||
        !root.domain.is_binary(j))
      continue;
    binaries.push_back(j);
    fractional += distance_to_whole(x[j]) > value_noise;
  }
  const int count = static_cast<int>(binaries.size());
  if (count > most_shifted_binaries || curved > most_curved_variables ||
      fractional < std::max(fewest_fractional_binaries, count / 4))
    return std::nullopt;

  // The Lagrangian keeps only the binaries' bounds. At x it equals the relaxation's value.
  const auto call = root.statistics.call("diagonal shift");
  const std::span<const double> multipliers = root.relaxation.solver().multipliers();
  std::vector<double> cost(n);
  std::vector<double> origin(x.begin(), x.begin() + n);
  for (int j = 0; j < n; ++j) cost[j] = -problem.hessian.dot(j, x);
  for (const int j : binaries) cost[j] += multipliers[j];
  double at_optimum = problem.offset;
  for (int j = 0; j < n; ++j) at_optimum += x[j] * (cost[j] + 0.5 * problem.hessian.dot(j, x));
  for (const int j : binaries) origin[j] = 0.5;
  const auto quadratic = IntegerQuadratic::of(problem, binaries, cost, origin);
  if (!quadratic) return std::nullopt;
  Eigen::MatrixXd m(count + 1, count + 1);
  m << quadratic->hessian, 2 * quadratic->gradient, 2 * quadratic->gradient.transpose(), 0;
  const auto d = largest_diagonal(m, 8 * (at_optimum - quadratic->value), root);
  if (!d) return std::nullopt;

  std::vector<double> shifts(count);
  for (int p = 0; p < count; ++p) shifts[p] = -(*d)[p];
  Problem shifted = with_binary_curvature(problem, binaries, shifts);
  if (!is_convex(shifted)) return std::nullopt;
  call.count(count);
  return shifted;
}

}  // namespace bw::mip
