#include "bb/mip/node/views.hpp"

#include <fmt/core.h>

namespace bw::mip {

Penalties BranchingView::penalties(int j, double below) {
  // They come from the factors, which only an answer that needed no refinement vouches for.
  if (!node_.environment.problem().is_quadratic() || node_.relaxation.is_refined()) return {};
  return node_.relaxation.solver().penalties(j, below, below + 1);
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

bool HeuristicView::Dive::fix(int j, double value) {
  Domain& domain = node_.domain;
  const int position = domain.position();
  if (domain.fix(j, value) && domain.propagate()) return true;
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
