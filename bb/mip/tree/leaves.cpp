// The NodeSolver's steps for a node whose relaxation offers no fractional variable to branch on.
#include "bb/mip/branch_and_cut.hpp"
#include "bb/mip/heuristics/sub_search.hpp"
#include "bb/mip/tolerances.hpp"
#include "bb/mip/tree/node_solver.hpp"

namespace bw::mip {
namespace {

// How far a solution may lie above its relaxation and still close the node: rounding errors, and at a
// node that cannot be split any further, the relaxation's tolerances.
constexpr double closing_tolerance = 1e-8;
constexpr double last_resort_tolerance = 1e-6;

// Searches the node for any solution at all.
Status find_any_solution(Subproblem& node) {
  const Environment& environment = node.environment;
  MipTask task{environment.problem(), environment.model.switches};
  std::ranges::fill(task.problem.cost, 0);
  task.problem.hessian = {};
  for (const int j : environment.structure.integers) {
    task.problem.lower[j] = node.domain.lower(j);
    task.problem.upper[j] = node.domain.upper(j);
  }
  Options options = nested_options(environment.options);
  options.node_limit = environment.options.node_limit;
  options.work_limit = environment.options.work_limit;
  options.iteration_limit = environment.options.iteration_limit;
  const Context context = environment.context.silent();
  const MipOutcome outcome =
      branch_and_cut({task, options, {.stop = environment.callbacks.stop}, context, 1, environment.nesting});
  node.charge(outcome.iterations, outcome.work);
  if (outcome.solution) node.try_point(*outcome.solution);
  return outcome.status;
}

}  // namespace

// Prefers the binary of a violated switch, and then the integer farthest from a whole number.
bool NodeSolver::choose_unfixed_integer(bool users_only) {
  const Domain& domain = subproblem_.domain;
  const auto value = [&](int j) {
    return std::clamp(has_optimum_ ? subproblem_.relaxation.x()[j] : 0, domain.lower(j), domain.upper(j));
  };
  int best = -1;
  double best_need = -1;
  const auto consider = [&](int j, double need) {
    if (domain.is_fixed(j) || need <= best_need) return;
    if (users_only && environment_.task_variable[j] >= environment_.task.model_variables) return;
    best = j;
    best_need = need;
  };
  for (const int j : environment_.structure.integers) consider(j, distance_to_whole(value(j)));
  for (const auto& [binary, off, variable] : environment_.structure.switches) {
    if (!has_optimum_) consider(binary, 1);
    if (has_optimum_ && std::round(value(binary)) == off)
      consider(binary, std::abs(subproblem_.relaxation.x()[variable]));
  }
  if (best < 0) return false;
  const double whole = std::round(value(best));
  const bool split_below = whole >= domain.upper(best) || (value(best) < whole && whole > domain.lower(best));
  fractionals_.clear();
  choice_ = {{best, whole + (split_below ? -0.5 : 0.5)}};
  return true;
}

// Every integer is fixed. Tangents cannot close such a node if they are too steep for the relaxation, or if
// its tolerances add up over many of them.
NodeSolver::Next NodeSolver::settle_by_hidden_bound() {
  if (!subproblem_.checker.has_hidden()) return Next::proceed;
  std::vector<double> x(environment_.problem().variables());
  for (const int j : environment_.structure.integers) x[j] = subproblem_.domain.lower(j);
  auto [bound, solutions] = subproblem_.checker.bound_leaf(x);
  if (bound == infinity) return finish(NodeOutcome::infeasible);
  double best = infinity;
  for (std::vector<double>& point : solutions)
    best = std::min(best, subproblem_.try_task_point(std::move(point)).value_or(infinity));
  result_.bound = std::max(result_.bound, bound);
  if (best < infinity && best - relative(last_resort_tolerance, best) <= bound)
    return finish(NodeOutcome::solution);
  if (bound >= subproblem_.cutoff()) return finish(NodeOutcome::cut_off);
  const std::optional<Status> limit = environment_.context.limits.reached();
  return limit ? finish(NodeOutcome::unsolved, *limit) : Next::proceed;
}

NodeSolver::Next NodeSolver::settle_integral() {
  if (environment_.enumerates() && choose_unfixed_integer(true)) return finish(NodeOutcome::branched);
  NodeRelaxation& relaxation = subproblem_.relaxation;
  const double objective = relaxation.objective();
  const auto closes = [&](const std::optional<double>& value, double tolerance) {
    return (value && *value <= objective + relative(tolerance, objective)) ||
           objective >= subproblem_.cutoff();
  };
  if (closes(subproblem_.try_point(relaxation.x()), closing_tolerance)) return finish(NodeOutcome::solution);

  // Cuts that do not move the relaxation would be asked for again and again.
  const std::int64_t iterations = relaxation.solver().iterations();
  if (std::exchange(iterations_at_enforcement_, iterations) != iterations &&
      cutter_.add_from_hidden(subproblem_, relaxation.x(), true)) {
    return Next::solve_again;
  }
  // Rounding may have broken a row with a large coefficient, which the continuous variables can mend.
  std::optional<double> mended;
  {
    const std::vector<double> x(relaxation.x().begin(), relaxation.x().end());
    const Trial trial(subproblem_);
    mended = subproblem_.try_integers(x);
  }
  if (closes(mended, closing_tolerance)) return finish(NodeOutcome::solution);
  if (choose_unfixed_integer(false)) return finish(NodeOutcome::branched);

  if (settle_by_hidden_bound() == Next::finish) return Next::finish;
  if (!std::exchange(was_careful_, true)) {
    relaxation.solver().reset(true);
    return Next::solve_again;
  }
  if (closes(subproblem_.try_point(relaxation.x(), Strictness::relative), last_resort_tolerance))
    return finish(NodeOutcome::solution);
  return finish(NodeOutcome::unsolved, Status::numerical_failure);
}

NodeSolver::Next NodeSolver::settle_without_optimum(Status status) {
  if (is_outside_limit(status)) return finish(NodeOutcome::unsolved, status);
  if (status == Status::iteration_limit && subproblem_.iterations() >= last_iteration_)
    return finish(NodeOutcome::unsolved, status);
  if (status != Status::unbounded && !std::exchange(was_careful_, true)) {
    subproblem_.relaxation.solver().reset(true);
    return Next::solve_again;
  }

  // With rational data, a convex problem whose relaxation is unbounded is so itself if it has a solution.
  const Domain& domain = subproblem_.domain;
  const bool is_plain = !environment_.task.make_relaxation && !subproblem_.checker.has_hidden() &&
                        std::ranges::all_of(environment_.structure.switches,
                                            [&](const Switch& link) { return domain.is_fixed(link.binary); });
  if (status == Status::unbounded && is_plain) {
    const Status search = find_any_solution(subproblem_);
    if (search == Status::infeasible) return finish(NodeOutcome::infeasible);
    return finish(NodeOutcome::unsolved, search == Status::optimal ? Status::unbounded : search);
  }
  // Lazy rows might bound it, but they can only be asked about a point.
  const bool is_hidden_unbounded =
      status == Status::unbounded && subproblem_.checker.has_hidden() && !environment_.task.make_relaxation;
  if (!is_hidden_unbounded && choose_unfixed_integer(false)) {
    const int j = choice_.on.variable;
    if (domain.upper(j) - domain.lower(j) < huge_bound) return finish(NodeOutcome::branched);
    status = Status::numerical_failure;
  }
  const auto is_fixed = [&](int j) { return domain.is_fixed(j); };
  if (std::ranges::all_of(environment_.structure.integers, is_fixed) &&
      settle_by_hidden_bound() == Next::finish)
    return Next::finish;
  return finish(NodeOutcome::unsolved, is_hidden_unbounded ? Status::numerical_failure : status);
}

}  // namespace bw::mip
