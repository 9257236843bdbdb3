// The NodeSolver's steps for a node whose relaxation is unbounded. With rational data, a convex problem whose
// relaxation has a ray is unbounded itself if it has any solution. Hidden constraints may still end the ray,
// and can be asked only about points, so they are shown some ever farther along it.
#include "bb/mip/branch_and_cut.hpp"
#include "bb/mip/heuristics/sub_search.hpp"
#include "bb/mip/tree/node_solver.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

// The least common multiple of 1 to 16 keeps integers whole along most rays. The last distance leaves a
// double three digits behind the point.
constexpr std::array distances_along_ray = {0.0, 12.0, 2520.0, 720720.0, 720720e3, 720720e6};
// Each round ends one ray by at least one row.
constexpr int most_rays_at_a_node = 10'000;

MipOutcome find_any_solution(Subproblem& node, Problem problem) {
  const Environment& environment = node.environment;
  std::ranges::fill(problem.cost, 0);
  problem.hessian = {};
  Options options = nested_options(environment.options);
  options.node_limit = environment.options.node_limit;
  options.work_limit = environment.options.work_limit;
  options.iteration_limit = environment.options.iteration_limit;
  const Context context = environment.context.silent();
  MipOutcome outcome = branch_and_cut({{std::move(problem), environment.model.switches},
                                       options,
                                       {.stop = environment.callbacks.stop},
                                       context,
                                       1,
                                       environment.nesting});
  node.charge(outcome.iterations, outcome.work);
  return outcome;
}

}  // namespace

bool NodeSolver::is_cut_far_along(std::span<const double> x, std::span<const double> ray) {
  double length = 0;
  for (const double entry : ray) length = std::max(length, std::abs(entry));
  std::vector<double> far(x.size());
  return std::ranges::any_of(distances_along_ray, [&](double distance) {
    for (std::size_t j = 0; j < x.size(); ++j) far[j] = x[j] + distance * ray[j] / length;
    for (const int j : environment_.structure.integers) far[j] = std::round(far[j]);
    return cutter_.add_from_hidden(subproblem_, far, true);
  });
}

NodeSolver::Next NodeSolver::settle_unbounded() {
  if (const auto limit = environment_.context.limits.reached()) return finish(NodeOutcome::unsolved, *limit);
  if (++rays_followed_ > most_rays_at_a_node) return finish(NodeOutcome::unsolved, Status::numerical_failure);
  Problem problem = subproblem_.relaxation.current_problem();
  const Solution relaxed =
      solve_continuous(problem, nested_options(environment_.options), environment_.context.silent());
  subproblem_.charge(relaxed.iterations, relaxed.work);
  if (relaxed.status != Status::unbounded || relaxed.ray.empty()) return Next::proceed;

  const MipOutcome any = find_any_solution(subproblem_, std::move(problem));
  if (any.status == Status::infeasible) return finish(NodeOutcome::infeasible);
  if (!any.solution) return finish(NodeOutcome::unsolved, any.status);
  if (subproblem_.checker.has_hidden() && is_cut_far_along(*any.solution, relaxed.ray))
    return Next::solve_again;
  if (!subproblem_.try_point(*any.solution, Strictness::relative)) return Next::proceed;

  ray_.point = environment_.model.restore(*any.solution);
  subproblem_.checker.judge(ray_.point, Strictness::relative);
  ray_.direction.assign(ray_.point.size(), 0);
  for (std::size_t j = 0; j < relaxed.ray.size(); ++j)
    ray_.direction[environment_.task_variable[j]] = relaxed.ray[j];
  return finish(NodeOutcome::unsolved, Status::unbounded);
}

}  // namespace bw::mip
