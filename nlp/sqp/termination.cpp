// The tests that end the major iterations.
#include "nlp/sqp/sqp.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

// When no further progress is possible, the major tolerances may be missed by up to these factors, but
// point_tolerance not at all.
constexpr double reduced_feasibility = 50;
constexpr double reduced_optimality = 1e3;

}  // namespace

Residuals Sqp::residuals_with(const std::vector<double>& multipliers) const {
  return measure(point_, multipliers, bounds_, subproblem_.problem.hessian);
}

bool Sqp::is_solution(const Residuals& residuals) const {
  return meets_tolerances(residuals, options_.major_feasibility_tolerance, 1);
}

bool Sqp::is_near_solution(const Residuals& residuals) const {
  return meets_tolerances(residuals, tolerated_violation(), reduced_optimality);
}

double Sqp::tolerated_violation() const {
  return std::min(reduced_feasibility * options_.major_feasibility_tolerance, point_tolerance(options_));
}

Sqp::Outcome Sqp::inaccurate_optimum() {
  return {Status::locally_optimal, "the requested accuracy was not reached"};
}

// Equations whose Jacobian is singular at the solution: Newton's method has stopped even halving the error.
bool Sqp::is_stuck_near_feasibility(const Residuals& residuals) const {
  return !layout_->has_objective && !is_solution(residuals) && is_near_solution(residuals) &&
         residuals.feasibility > 0.5 * progress_.best_error;
}

bool Sqp::meets_tolerances(const Residuals& residuals, double allowed_violation,
                           double optimality_factor) const {
  // Differences cannot show a gradient below the error that the functions' precision leaves in them.
  const double floor =
      evaluator_.functions().estimates() ? std::pow(options_.function_precision, 2.0 / 3) : 0;
  return residuals.feasibility <= allowed_violation &&
         residuals.optimality <= optimality_factor * std::max(options_.major_optimality_tolerance, floor);
}

std::optional<Sqp::Outcome> Sqp::test_limits() const {
  const bool far = point_.objective < -options_.unbounded_objective ||
                   largest_magnitude(point_.x) > options_.unbounded_step;
  if (far && worst_violation(point_, bounds_) <= tolerated_violation()) {
    if (point_.objective < -options_.unbounded_objective)
      return Outcome{Status::unbounded, "the objective passed unbounded_objective"};
    if (progress_.major > 0 && progress_.idle == 0)
      return Outcome{Status::unbounded, "the iterates passed unbounded_step"};
  }
  if (largest_magnitude(point_.x) > 1e10 * options_.unbounded_step)
    return Outcome{Status::numerical_failure, "the iterates diverge"};
  if (progress_.major >= options_.major_iteration_limit)
    return Outcome{Status::iteration_limit, "major iterations"};
  if (step_solver_.iterations() - progress_.earlier_minors >= options_.iteration_limit)
    return Outcome{Status::iteration_limit, "minor iterations"};
  return std::nullopt;
}

// The point is infeasible, the step would leave it so, and the elastic problem's first-order conditions hold.
bool Sqp::is_elastic_solution(const Step& step) const {
  if (progress_.elastic_weight == 0) return false;
  const double now = total_violation({});
  const double after = total_violation(step.change);
  const Residuals elastic = measure(point_, step.multipliers, bounds_, subproblem_.problem.hessian,
                                    subproblem_.weights, progress_.elastic_weight);
  return elastic.feasibility > options_.major_feasibility_tolerance && after >= 0.99 * now &&
         elastic.optimality <=
             std::max(100 * options_.major_optimality_tolerance, 1e-6) * std::min(1.0, std::sqrt(now));
}

}  // namespace bw::nlp
