#include "nlp/sqp/residuals.hpp"

#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {

double worst_violation(const Point& point, const Bounds& bounds) {
  const std::size_t n = point.x.size();
  double worst = 0;
  for (std::size_t i = 0; i < point.rows.size(); ++i) {
    worst = std::max(
        worst, distance_outside(point.rows[i], bounds.lower[n + i], bounds.upper[n + i]) / point.sizes[i]);
  }
  return worst;
}

Residuals measure(const Point& point, std::span<const double> multipliers, const Bounds& bounds,
                  const SparseMatrix& hessian, std::span<const double> weights, double unit) {
  const int n = static_cast<int>(point.x.size());
  const std::span<const double> lambda = multipliers.subspan(n);
  const SparseMatrix& jacobian = point.jacobian;
  const double objective = std::abs(point.objective);
  Residuals residuals{worst_violation(point, bounds)};
  const auto note = [&](double gap) {
    residuals.optimality = std::isnan(gap) ? infinity : std::max(residuals.optimality, gap);
  };

  std::vector<double> reaches = point.sizes;  // How far each row moves when a variable does.
  for (int j = 0; j < n; ++j) {
    const double x = point.x[j];
    const double reach = std::max(1.0, std::abs(x));
    double reduced = point.gradient[j];
    double terms = std::abs(reduced);
    for (int k = jacobian.start[j]; k < jacobian.start[j + 1]; ++k) {
      const int i = jacobian.index[k];
      reduced -= jacobian.value[k] * lambda[i];
      terms = std::max(terms, std::abs(jacobian.value[k] * lambda[i]));
      reaches[i] = std::max(reaches[i], std::abs(jacobian.value[k]));
    }
    // Huge multipliers that only cancel each other must not excuse a gradient that is left over.
    terms = std::min(terms, std::max({std::abs(point.gradient[j]), objective / reach, 1e-4 * terms}));
    // Nor may the huge curvature beside a pole, where the gradient dwarfs the objective.
    const double most_rounding = 1e8 * (1 + objective) / reach;
    for (int k = hessian.start[j]; k < hessian.start[j + 1]; ++k) {
      terms = std::max(
          terms, std::min(1e-6 * std::abs(hessian.value[k] * point.x[hessian.index[k]]), most_rounding));
    }
    const double distance = reduced > 0 ? x - bounds.lower[j] : bounds.upper[j] - x;
    const double room = std::clamp(distance - 1e-15 * std::abs(x), 0.0, reach);
    note(std::abs(reduced) * room / std::max({unit, terms * room, std::min(reach, objective)}));
  }
  for (int i = 0; i < std::ssize(lambda); ++i) {
    const double size = std::abs(lambda[i]);
    const double inside =
        lambda[i] > 0 ? point.rows[i] - bounds.lower[n + i] : bounds.upper[n + i] - point.rows[i];
    if (size == 0 || (inside < 0 && !weights.empty() && size >= (1 - 1e-6) * weights[n + i])) continue;
    const double terms = size * point.sizes[i];
    note(size * std::min(std::abs(inside), reaches[i]) /
         std::max(unit, std::min(terms, std::max(objective, 1e-4 * terms))));
  }
  return residuals;
}

}  // namespace bw::nlp
