// The NodeSolver's steps for a node whose relaxation offers no fractional variable to branch on.
#include "bb/mip/tolerances.hpp"
#include "bb/mip/tree/node_solver.hpp"

namespace bw::mip {
namespace {

// How far a solution may lie above the proven bound and still close the node, whatever gap was asked for: a
// rounding error of the objective's size, or the least absolute gap that doubles can resolve.
constexpr double closing_share = 1e-12;
constexpr double closing_gap = 1e-8;
// The same, relatively, where nothing can refine the relaxation, and where the node cannot be split either.
constexpr double unrefined_closing_tolerance = 1e-8;
constexpr double last_resort_tolerance = 1e-6;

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
  const bool is_refinable = environment_.structure.linear_objective && !subproblem_.checker.has_hidden();
  const auto closes = [&](const std::optional<double>& value, double share) {
    return (value && *value <= result_.bound + std::max(closing_gap, relative(share, *value))) ||
           result_.bound >= subproblem_.cutoff();
  };
  const double closing_tolerance = is_refinable ? closing_share : unrefined_closing_tolerance;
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
  // If the integers are whole to the last digits, branching would not move the point, whose errors are at
  // fault.
  const auto is_whole = [&](int j) { return distance_to_whole(relaxation.x()[j]) <= negligible; };
  if (refinement_ != Refinement::always && relaxation.can_refine() &&
      std::ranges::all_of(environment_.structure.integers, is_whole)) {
    refinement_ = Refinement::always;
    if (!relaxation.is_refined()) return Next::solve_again;
  }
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

  const Domain& domain = subproblem_.domain;
  const auto is_settled = [&](const Switch& link) { return domain.is_fixed(link.binary); };
  if (status == Status::unbounded && !environment_.task.make_relaxation &&
      std::ranges::all_of(environment_.structure.switches, is_settled)) {
    if (const Next next = settle_unbounded(); next != Next::proceed) return next;
    status = Status::numerical_failure;
  }
  if (choose_unfixed_integer(false)) {
    const int j = choice_.on.variable;
    if (domain.upper(j) - domain.lower(j) < huge_bound) return finish(NodeOutcome::branched);
    status = Status::numerical_failure;
  }
  const auto is_fixed = [&](int j) { return domain.is_fixed(j); };
  if (std::ranges::all_of(environment_.structure.integers, is_fixed) &&
      settle_by_hidden_bound() == Next::finish)
    return Next::finish;
  return finish(NodeOutcome::unsolved, status);
}

}  // namespace bw::mip
