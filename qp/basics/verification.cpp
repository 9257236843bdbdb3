#include "qp/basics/verification.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/numerics.hpp"

namespace bw::qp {

double Errors::worst(const Settings& settings) const {
  if (std::isnan(primal + dual + gap)) return infinity;
  return std::max(primal / settings.feasibility_tolerance,
                  std::max(dual, gap) / settings.optimality_tolerance);
}

Errors measure_errors(const Problem& problem, const HessianProduct& product, const Solution& solution) {
  const int n = problem.variables();
  const int size = n + problem.rows();
  const std::span<const double> x = std::span(solution.values).first(n);
  const std::vector<double>& multipliers = solution.multipliers;
  std::vector<double> hx(n);
  if (product && !product(x, hx)) throw StopRequest{};

  std::vector<CompensatedSum> values(size);
  std::vector<double> value_terms(size, 1);
  std::vector<double> residuals(n);
  std::vector<double> residual_terms(n, 1);
  CompensatedSum objective(problem.offset);
  double largest_term = 0;
  double objective_terms = 0;
  // Far along a flat ray, the terms of Hx grow without end and would excuse any residual.
  double largest_excuse = 1e6;
  for (const double cost : problem.cost) largest_excuse = std::max(largest_excuse, 1e6 * std::abs(cost));
  for (int j = 0; j < n; ++j) {
    CompensatedSum residual(problem.cost[j] + hx[j]);
    double& terms = residual_terms[j];
    terms = std::max({terms, std::abs(problem.cost[j]), std::abs(hx[j])});
    const auto add = [&](double term) {
      residual += term;
      terms = std::max(terms, std::abs(term));
    };
    if (!product && problem.is_quadratic()) {
      for (int e = problem.hessian.start[j]; e < problem.hessian.start[j + 1]; ++e)
        add(problem.hessian.value[e] * x[problem.hessian.index[e]]);
    }
    objective += 0.5 * x[j] * (residual.value() + problem.cost[j]);
    const double gradient_terms = terms;
    terms = std::min(terms, largest_excuse);
    add(-multipliers[j]);
    values[j] += x[j];
    if (problem.rows() > 0) {
      for (int e = problem.a.start[j]; e < problem.a.start[j + 1]; ++e) {
        const int k = n + problem.a.index[e];
        add(-problem.a.value[e] * multipliers[k]);
        values[k] += problem.a.value[e] * x[j];
        value_terms[k] = std::max(value_terms[k], std::abs(problem.a.value[e] * x[j]));
      }
    }
    residuals[j] = residual.value();
    largest_term = std::max(largest_term, terms);
    objective_terms += std::max(terms, gradient_terms) * std::abs(x[j]);
  }

  Errors errors;
  double gap = 0;
  double residual_gap = 0;
  for (int k = 0; k < size; ++k) {
    const double value = values[k].value();
    if (!std::isfinite(value + multipliers[k])) return {infinity, infinity, infinity};
    const double violation = std::max(problem.lower[k] - value, value - problem.upper[k]);
    errors.primal = std::max(errors.primal, violation / std::max(value_terms[k], std::abs(value)));
    // Rounding in the largest multipliers reaches all the others.
    const double terms = (k < n ? residual_terms[k] : 1) + 1e-6 * largest_term;
    if (k < n) {
      errors.dual = std::max(errors.dual, std::abs(residuals[k]) / terms);
      residual_gap += residuals[k] * value;
    }
    if (multipliers[k] == 0) continue;
    const double bound = multipliers[k] > 0 ? problem.lower[k] : problem.upper[k];
    if (std::isinf(bound)) {
      errors.dual = std::max(errors.dual, std::abs(multipliers[k]) / terms);
    } else {
      gap += std::abs(multipliers[k] * (value - bound));
    }
  }
  // Large terms excuse only so much: far along a ray of descent, they would excuse anything.
  const double objective_size = std::max(1.0, std::abs(objective.value()));
  errors.gap = (gap + std::abs(residual_gap)) /
               std::clamp(1e-8 * objective_terms, objective_size, 10 * objective_size);
  errors.cancellation = objective_terms / objective_size;
  return errors;
}

void verify_minimum(const Problem& problem, const HessianProduct& product, const Settings& settings,
                    Solution& solution) {
  if (!claims_minimum(solution.status)) return;
  const Errors errors = measure_errors(problem, product, solution);
  if (errors.worst(settings) <= 1) return;
  solution.status = Status::numerical_failure;
  solution.detail =
      fmt::format("the last point has errors of {:.1e} (primal), {:.1e} (dual) and {:.1e} (gap)",
                  errors.primal, errors.dual, errors.gap);
}

}  // namespace bw::qp
