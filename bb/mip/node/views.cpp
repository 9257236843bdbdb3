#include "bb/mip/node/views.hpp"

#include <fmt/core.h>

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

// A step is large if it closes this share of the gap, or of the objective's size if that is less.
constexpr double share_of_a_large_step = 0.03;

}  // namespace

Penalties BranchingView::penalties(int j, double below) {
  // They come from the factors, which only an answer that needed no refinement vouches for.
  if (!node_.environment.problem().is_quadratic() || node_.relaxation.is_refined()) return {};
  return node_.relaxation.solver().penalties(j, below, below + 1);
}

double BranchingView::dual_degeneracy() const {
  if (!structure().linear_objective) return 0;
  const std::span<const State> states = node_.relaxation.solver().states();
  const std::span<const double> multipliers = node_.relaxation.solver().multipliers();
  double outside = 0;
  double costless = 0;
  for (int k = 0; k < std::ssize(states); ++k) {
    const bool is_fixed = k < structure().problem.variables() && domain().is_fixed(k);
    if (is_fixed || (states[k] != State::lower && states[k] != State::upper)) continue;
    ++outside;
    if (std::abs(multipliers[k]) <= negligible) ++costless;
  }
  return costless / std::max(outside, 1.0);
}

std::optional<Fractional> BranchingView::ask_user(std::span<const Fractional> candidates) const {
  const Environment& environment = node_.environment;
  if (!environment.callbacks.branching_rule) return std::nullopt;
  std::vector<Variable> offered;
  for (const auto& [j, value] : candidates) {
    if (environment.is_users_variable(j)) offered.push_back({environment.task_variable(j)});
  }
  if (offered.empty()) return std::nullopt;
  std::vector<double> point = environment.model.restore(x());
  point.resize(environment.task.model_variables);
  const std::optional<Variable> chosen = environment.callbacks.branching_rule(point, offered);
  if (!chosen) return std::nullopt;
  for (const Fractional& candidate : candidates) {
    if (environment.task_variable(candidate.variable) == chosen->index) return candidate;
  }
  throw Error(fmt::format("the branching rule chose variable {}, which was not among the fractional ones",
                          chosen->index));
}

BranchingView::Lookahead::Lookahead(BranchingView& view)
    : node_(view.node_),
      call_(node_.statistics, "strong branching"),
      objective_(view.objective()),
      trial_(node_) {}

BranchingView::Lookahead::Child BranchingView::Lookahead::try_child(std::span<const BoundChange> changes,
                                                                    Side history, double distance,
                                                                    std::int64_t iteration_limit) {
  const int decided = node_.domain.position() + static_cast<int>(changes.size());
  const bool feasible = node_.decide(changes);
  node_.pseudocosts.observe_branch(history, std::max(0, node_.domain.position() - decided));
  const Status status =
      feasible ? node_.solve_with_proof(iteration_limit, Refinement::never) : Status::infeasible;
  Child child{is_pruned(status)};
  if (child.is_pruned) {
    node_.pseudocosts.observe_failure(history);
    call_.count(1);
  }
  if (status == Status::optimal || status == Status::iteration_limit || status == Status::cutoff) {
    child.gain = std::max(0.0, std::min(node_.relaxation.objective(), node_.cutoff()) - objective_);
    node_.pseudocosts.observe_gain(history, child.gain / distance);
  }
  if (status == Status::optimal) {
    child.bound = node_.relaxation.bound();
    node_.find_fractionals(fractionals_);
    const std::span<const double> x = node_.relaxation.x();
    if (fractionals_.empty() && !node_.environment.enumerates() && node_.handlers.branch(x).empty())
      node_.try_point(x);
  }
  trial_.undo();
  return child;
}

std::int64_t HeuristicView::iterations_for(std::int64_t work) const {
  constexpr std::int64_t least_iterations = 100;
  return least_iterations +
         std::max<std::int64_t>(work, 0) / (1 + solver().work() / (solver().iterations() + least_iterations));
}

double HeuristicView::least_objective() const {
  const Problem& problem = structure().problem;
  if (!structure().linear_objective) return -infinity;
  double sum = problem.offset;
  for (int j = 0; j < problem.variables(); ++j) {
    if (problem.cost[j] != 0) sum += problem.cost[j] * domain().global_bound(Side::least(j, problem.cost[j]));
  }
  return sum;
}

double HeuristicView::gain_since(double value) const {
  if (value == infinity) return 1;
  const double now = value_to_beat();
  const double scale =
      std::min(value - node_.environment.model.bound, std::max(std::abs(value), std::abs(now)));
  return std::clamp((value - now) / (share_of_a_large_step * scale + negligible), 0.0, 1.0);
}

void HeuristicView::complete_point(std::span<const double> x, std::int64_t work_limit) {
  const std::vector<int>& integers = structure().integers;
  if (std::ssize(integers) == structure().problem.variables()) return try_point(x);
  SubModel part;
  for (const int j : integers) {
    if (structure().is_implied_integer(j)) continue;
    for (const Side side : Side::both(j)) part.bounds.push_back({side, std::round(x[j])});
  }
  search_within(part, work_limit);
}

bool HeuristicView::Dive::fix(int j, double value) {
  Domain& domain = node_.domain;
  const int position = domain.position();
  if (domain.fix(j, value) && domain.propagate()) return true;
  domain.backtrack(position);
  return false;
}

bool HeuristicView::Dive::tighten(BoundChange change) {
  Domain& domain = node_.domain;
  const int position = domain.position();
  if (domain.tighten(change) && domain.propagate()) return true;
  domain.backtrack(position);
  return false;
}

bool HeuristicView::Dive::descend(std::span<const BoundChange> changes, std::int64_t iteration_limit) {
  const int position = node_.domain.position();
  if (!node_.decide(changes) || node_.solve(iteration_limit) != Status::optimal) {
    node_.domain.backtrack(position);
    return false;
  }
  fixings_.clear();
  node_.fix_by_reduced_costs(fixings_);
  return true;
}

}  // namespace bw::mip
