// The NodeSolver's steps for a node whose relaxation offers nothing to branch on.
#include "bb/mip/basics/tolerances.hpp"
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
// Cuts at one assignment of the integers may converge too slowly, so after this many rounds other means are
// tried.
constexpr int patient_enforcements = 100;

}  // namespace

bool NodeSolver::closes_node(std::optional<double> value, double tolerance) const {
  return (value && *value <= result_.bound + std::max(closing_gap, relative(tolerance, *value))) ||
         result_.bound >= subproblem_.cutoff();
}

NodeSolver::Next NodeSolver::enforce_handlers() {
  if (subproblem_.handlers.empty()) return Next::proceed;
  const std::span<const double> x = subproblem_.relaxation.x();
  std::vector<double> integers;
  integers.reserve(environment_.structure.integers.size());
  for (const int j : environment_.structure.integers) integers.push_back(std::round(x[j]));
  progress_.enforcements = integers == enforced_integers_ ? progress_.enforcements + 1 : 1;
  enforced_integers_ = std::move(integers);
  if (progress_.enforcements == patient_enforcements) {
    if (choose_unfixed_integer(false)) return finish(NodeOutcome::branched);
    if (settle_by_handlers_bound() == Next::finish) return Next::finish;
  }
  // Cuts that do not move the relaxation would be asked for again and again.
  const std::int64_t iterations = subproblem_.relaxation.solver().iterations();
  const bool may_cut = iterations != progress_.iterations_at_enforcement && !progress_.has_handlers_bound;
  progress_.iterations_at_enforcement = iterations;
  CutGenerator::Enforcement enforcement = cuts_.enforce(x, may_cut);
  if (enforcement.added_cuts) return Next::solve_again;
  return enforcement.disjunctions.empty() ? Next::proceed
                                          : branch_on(std::move(enforcement.disjunctions.front()));
}

// Once for each node: from scratch, with the solver's safest settings.
NodeSolver::Next NodeSolver::solve_carefully() {
  if (progress_.was_careful) return Next::proceed;
  progress_.was_careful = true;
  subproblem_.relaxation.solver().reset(true);
  return Next::solve_again;
}

// Every integer is fixed. Cuts cannot close such a node if they are too steep for the relaxation, or if its
// tolerances add up over many of them.
NodeSolver::Next NodeSolver::settle_by_handlers_bound() {
  if (subproblem_.handlers.empty()) return Next::proceed;
  HandlerSet::Answers answers = subproblem_.handlers.bound_with_integers_fixed();
  if (answers.bound == infinity) return finish(NodeOutcome::infeasible);
  progress_.has_handlers_bound = answers.bound > -infinity;
  double best = infinity;
  for (std::vector<double>& point : answers.solutions)
    best = std::min(best, subproblem_.try_task_point(std::move(point)).value_or(infinity));
  result_.bound = std::max(result_.bound, answers.bound);
  if (best < infinity && best - relative(last_resort_tolerance, best) <= answers.bound)
    return finish(NodeOutcome::solution);
  if (answers.bound >= subproblem_.cutoff()) return finish(NodeOutcome::cut_off);
  const std::optional<Status> limit = environment_.context.limits.reached();
  return limit ? finish(NodeOutcome::unsolved, *limit) : Next::proceed;
}

NodeSolver::Next NodeSolver::settle_integral() {
  if (environment_.enumerates() && choose_unfixed_integer(true)) return finish(NodeOutcome::branched);
  NodeRelaxation& relaxation = subproblem_.relaxation;
  const bool is_refinable = environment_.structure.linear_objective && !relaxation.has_constraint_cuts();
  const double tolerance = is_refinable ? closing_share : unrefined_closing_tolerance;
  if (closes_node(subproblem_.try_point(relaxation.x()), tolerance)) return finish(NodeOutcome::solution);
  if (const Next next = enforce_handlers(); next != Next::proceed) return next;

  // Rounding may have broken a row with a large coefficient, which the continuous variables can mend.
  std::optional<double> mended;
  {
    const std::vector<double> x(relaxation.x().begin(), relaxation.x().end());
    const Trial trial(subproblem_);
    mended = subproblem_.try_integers(x);
  }
  if (closes_node(mended, tolerance)) return finish(NodeOutcome::solution);
  // If the integers are whole to the last digits, branching would not move the point, whose errors are at
  // fault.
  const auto is_whole = [&](int j) { return distance_to_whole(relaxation.x()[j]) <= negligible; };
  if (progress_.refinement != Refinement::always && relaxation.can_refine() &&
      std::ranges::all_of(environment_.structure.integers, is_whole)) {
    progress_.refinement = Refinement::always;
    if (!relaxation.is_refined()) return Next::solve_again;
  }
  if (choose_unfixed_integer(false)) return finish(NodeOutcome::branched);

  if (settle_by_handlers_bound() == Next::finish) return Next::finish;
  if (solve_carefully() == Next::solve_again) return Next::solve_again;
  if (closes_node(subproblem_.try_point(relaxation.x(), Strictness::relative), last_resort_tolerance))
    return finish(NodeOutcome::solution);
  return finish(NodeOutcome::unsolved, Status::numerical_failure);
}

NodeSolver::Next NodeSolver::settle_without_optimum(Status status) {
  if (is_outside_limit(status)) return finish(NodeOutcome::unsolved, status);
  if (status == Status::iteration_limit && subproblem_.iterations() >= progress_.last_iteration)
    return finish(NodeOutcome::unsolved, status);
  if (status != Status::unbounded && solve_carefully() == Next::solve_again) return Next::solve_again;

  if (status == Status::unbounded && !environment_.is_opaque()) {
    if (const Next next = settle_unbounded(); next != Next::proceed) return next;
    status = Status::numerical_failure;
  }
  const Domain& domain = subproblem_.domain;
  if (choose_unfixed_integer(false)) {
    const int j = choice_.on.variable;
    if (domain.upper(j) - domain.lower(j) < huge_bound) return finish(NodeOutcome::branched);
    return finish(NodeOutcome::unsolved, Status::numerical_failure);
  }
  if (settle_by_handlers_bound() == Next::finish) return Next::finish;
  return finish(NodeOutcome::unsolved, status);
}

}  // namespace bw::mip
