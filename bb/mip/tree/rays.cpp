// The NodeSolver's steps for a node whose relaxation is unbounded. With rational data, a convex problem whose
// relaxation has a ray is unbounded itself if it has any solution. Handlers may still end the ray, and can be
// asked only about points, so they are shown some ever farther along it.
#include <array>

#include "bb/mip/tree/node_solver.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

// The least common multiple of 1 to 16 keeps integers whole along most rays. The last distance leaves a
// double three digits behind the point.
constexpr std::array distances_along_ray = {0.0, 12.0, 2520.0, 720720.0, 720720e3, 720720e6};
// Each round ends one ray by at least one row. Tangents may go on doing that for ever, so a node gets so many
// rounds, and more for each variable.
constexpr int least_rays_at_a_node = 100;
constexpr int rays_per_variable = 20;

// Of the rows and the integers alone.
MipOutcome find_any_solution(Subproblem& node, Problem problem) {
  const Environment& environment = node.environment;
  std::ranges::fill(problem.cost, 0);
  problem.hessian = {};
  Options options = nested_options(environment.options);
  options.node_limit = environment.options.node_limit;
  options.work_limit = environment.options.work_limit;
  options.iteration_limit = environment.options.iteration_limit;
  MipOutcome outcome = environment.solve_nested({std::move(problem)}, options, environment.nesting);
  node.charge(outcome.iterations, outcome.work);
  return outcome;
}

}  // namespace

// Returns proceed if no handler cuts or branches. `is_refused` then says whether one still refused a point.
NodeSolver::Next NodeSolver::ask_handlers_along(std::span<const double> x, std::span<const double> ray,
                                                bool& is_refused) {
  if (subproblem_.handlers.empty()) return Next::proceed;
  double length = 0;
  for (const double entry : ray) length = std::max(length, std::abs(entry));
  std::vector<double> far(x.size());
  for (const double distance : distances_along_ray) {
    for (std::size_t j = 0; j < x.size(); ++j) far[j] = x[j] + distance * ray[j] / length;
    for (const int j : environment_.structure.integers) far[j] = std::round(far[j]);
    std::vector<Disjunction> disjunctions = subproblem_.handlers.branch(far);
    if (disjunctions.empty()) {
      CutGenerator::Enforcement enforcement = cuts_.enforce(far);
      if (enforcement.added_cuts) return Next::solve_again;
      disjunctions = std::move(enforcement.disjunctions);
    }
    if (!disjunctions.empty()) return branch_on(std::move(disjunctions.front()));
    is_refused = is_refused || !subproblem_.handlers.check(environment_.model.restore(far), 0);
  }
  return Next::proceed;
}

NodeSolver::Next NodeSolver::settle_unbounded() {
  if (const auto limit = environment_.context.limits.reached()) return finish(NodeOutcome::unsolved, *limit);
  ++progress_.rays_followed;
  if (progress_.rays_followed >
      least_rays_at_a_node + rays_per_variable * std::int64_t{environment_.problem().variables()})
    return finish(NodeOutcome::unsolved, Status::numerical_failure);
  Problem problem = subproblem_.relaxation.current_problem();
  const Solution relaxed =
      solve_continuous(problem, nested_options(environment_.options), environment_.context.silent());
  subproblem_.charge(relaxed.iterations, relaxed.work);
  if (relaxed.status != Status::unbounded || relaxed.ray.empty()) return Next::proceed;

  const MipOutcome any = find_any_solution(subproblem_, std::move(problem));
  if (any.status == Status::infeasible) return finish(NodeOutcome::infeasible);
  if (!any.solution) return finish(NodeOutcome::unsolved, any.status);
  bool is_refused = false;
  if (const Next next = ask_handlers_along(*any.solution, relaxed.ray, is_refused); next != Next::proceed)
    return next;
  if (is_refused || !subproblem_.try_point(*any.solution, Strictness::relative)) return Next::proceed;

  ray_.point = environment_.model.restore(*any.solution);
  snap_and_check(environment_.task.problem, environment_.options.feasibility_tolerance, ray_.point,
                 Strictness::relative);
  ray_.direction.assign(ray_.point.size(), 0);
  for (int j = 0; j < std::ssize(relaxed.ray); ++j)
    ray_.direction[environment_.task_variable(j)] = relaxed.ray[j];
  return finish(NodeOutcome::unsolved, Status::unbounded);
}

}  // namespace bw::mip
