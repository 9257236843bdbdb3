// The NodeSolver's steps that choose how to split a node, and make its children.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/tree/node_solver.hpp"

namespace bw::mip {
namespace {

// A rule may push unbounded integers outward for ever, a step at a time, and no node limit would end it.
constexpr int most_outward_steps = 8;
// A dive deeper than this, and two levels for each integer, is running off along unbounded integers.
constexpr int least_depth_of_runaway = 20;

}  // namespace

NodeSolver::Next NodeSolver::choose_branch() {
  heuristics_->run_due(subproblem_, RelaxationState::optimal);
  if (result_.bound >= subproblem_.cutoff() || subproblem_.is_exhausted())
    return finish(NodeOutcome::cut_off);
  if (!fractionals_.empty()) return choose_variable();
  BranchingView view(subproblem_);
  return branch_on(disjunction_rule_.choose(view, std::move(disjunctions_)));
}

NodeSolver::Next NodeSolver::choose_variable() {
  if (environment_.has_priorities) {
    const auto priority = [&](const Fractional& candidate) {
      return environment_.priority[candidate.variable];
    };
    const double highest = priority(std::ranges::max(fractionals_, {}, priority));
    std::erase_if(fractionals_, [&](const Fractional& candidate) { return priority(candidate) < highest; });
  }
  BranchingView view(subproblem_);
  std::optional<Fractional> given = view.ask_user(fractionals_);
  if (!given && progress_.outward_steps > most_outward_steps) given = fractionals_.front();
  fixings_.clear();
  choice_ = given ? BranchingChoice{*given} : rule_->choose(view, fractionals_, fixings_);
  if (fixings_.empty()) return finish(NodeOutcome::branched);

  if (std::isinf(subproblem_.domain.bound(fixings_.back().side.opposite()))) ++progress_.outward_steps;
  changes_.insert(changes_.end(), fixings_.begin(), fixings_.end());
  subproblem_.orbits.add_decisions(fixings_);
  // With symmetry, a rule may keep a mirror image of the debug point in its place.
  const auto is_satisfied = [&](const BoundChange& change) { return subproblem_.debug.satisfies(change); };
  if (progress_.holds_debug_point && !subproblem_.orbits.is_trivial())
    progress_.holds_debug_point = std::ranges::all_of(fixings_, is_satisfied);
  const bool feasible = subproblem_.decide(fixings_);
  expect_debug_point(feasible, "the branching rule");
  return feasible ? Next::solve_again : finish(NodeOutcome::cut_off);
}

NodeSolver::Next NodeSolver::branch_on(Disjunction disjunction) {
  const DebugSolution& debug = subproblem_.debug;
  const auto keeps_debug_point = [&](const Branch& branch) {
    const auto is_satisfied = [&](const auto& condition) { return debug.satisfies(condition); };
    return std::ranges::all_of(branch.changes, is_satisfied) &&
           std::ranges::all_of(branch.rows, is_satisfied);
  };
  if (progress_.holds_debug_point)
    expect_debug_point(std::ranges::any_of(disjunction, keeps_debug_point), "a disjunction");
  disjunction_ = std::move(disjunction);
  return finish(disjunction_.empty() ? NodeOutcome::infeasible : NodeOutcome::branched);
}

// The integer farthest from a whole number. Without a point, one that a handler is waiting for.
bool NodeSolver::choose_unfixed_integer(bool users_only) {
  const Domain& domain = subproblem_.domain;
  const auto value = [&](int j) {
    return std::clamp(progress_.has_optimum ? subproblem_.relaxation.x()[j] : 0, domain.lower(j),
                      domain.upper(j));
  };
  int best = -1;
  double best_need = -1;
  for (const int j : environment_.structure.integers) {
    if (domain.is_fixed(j) || (users_only && !environment_.is_users_variable(j))) continue;
    const bool is_awaited = !progress_.has_optimum && environment_.is_followed(j);
    const double need = is_awaited ? 1 : distance_to_whole(value(j));
    if (need <= best_need) continue;
    best = j;
    best_need = need;
  }
  if (best < 0) return false;
  const double whole = std::round(value(best));
  const bool split_below = whole >= domain.upper(best) || (value(best) < whole && whole > domain.lower(best));
  fractionals_.clear();
  choice_ = {{best, whole + (split_below ? -0.5 : 0.5)}};
  return true;
}

void NodeSolver::make_children(const Node& node, std::uint32_t number) {
  const std::span<const CutPointer> rows = navigator_.new_rows();
  const Path path = extend(node.path, number, changes_, {{rows.begin(), rows.end()}});
  navigator_.descend(path);
  if (progress_.has_optimum && environment_.options.warm_start)
    standing_at_ = subproblem_.relaxation.working_set(archive_);
  children_.clear();
  if (disjunction_.empty()) {
    split_on_variable(path);
  } else {
    split_on_disjunction(path);
  }
}

void NodeSolver::split_on_variable(const Path& path) {
  const NodeRelaxation& relaxation = subproblem_.relaxation;
  // The estimate of Bénichou and others: each fractional variable will cost its cheaper rounding.
  const auto gain = [&](Side side, double value) {
    return subproblem_.pseudocosts.gain(side) * (side.is_upper() ? fraction(value) : 1 - fraction(value));
  };
  const int j = choice_.on.variable;
  const double value = choice_.on.value;
  double estimate = result_.objective.value_or(result_.bound);
  for (const auto& [other, at] : fractionals_) {
    if (other != j) estimate += std::min(gain(Side::lower(other), at), gain(Side::upper(other), at));
  }
  const double objective = progress_.has_optimum ? relaxation.objective() : -infinity;
  const double parent_value = progress_.has_optimum ? relaxation.x()[j] : value;
  const auto add_child = [&](const Path& above, BoundChange branch, double own_bound) {
    const double bound = std::max(result_.bound, own_bound);
    children_.push_back({{above, standing_at_, branch, parent_value, objective},
                         bound,
                         std::max(bound, estimate + gain(branch.side, value))});
    if (progress_.holds_debug_point && holds_debug_point(children_.back().node))
      subproblem_.debug.check_bound(bound, subproblem_.cutoff(), "a child's bound");
  };
  // Orbital branching: the child below gets a step of its own, for the rest of the variable's orbit.
  const BoundChange down = BoundChange::at_most(j, std::floor(value));
  fixings_.clear();
  subproblem_.orbits.spread(down, fixings_);
  const std::span<const BoundChange> mirrored = std::span(fixings_).subspan(1);
  if (!mirrored.empty()) subproblem_.statistics.count("orbital branching", std::ssize(mirrored));
  add_child(mirrored.empty() ? path : extend(path, path->number, mirrored), down, choice_.down_bound);
  add_child(path, down.negated(), choice_.up_bound);

  // A dive that is running off turns to the child that is bounded.
  const bool open_below = subproblem_.domain.lower(j) == -infinity;
  const bool runs_off =
      open_below != (subproblem_.domain.upper(j) == infinity) &&
      path->level > least_depth_of_runaway + 2 * std::ssize(environment_.structure.integers);
  const bool up_first = runs_off ? open_below : prefers_up(BranchingView(subproblem_), choice_);
  if (up_first) std::swap(children_[0], children_[1]);
}

void NodeSolver::split_on_disjunction(const Path& path) {
  const double objective = progress_.has_optimum ? subproblem_.relaxation.objective() : -infinity;
  for (Branch& branch : disjunction_) {
    const double bound = std::max(result_.bound, branch.bound);
    const double gain =
        branch.history.exists() ? subproblem_.pseudocosts.gain(branch.history) * branch.distance : 0;
    const Path own = extend(path, path->number, branch.changes,
                            {shared(std::move(branch.rows)), branch.history, branch.distance});
    children_.push_back({{.path = own, .start = standing_at_, .parent_objective = objective},
                         bound,
                         std::max(bound, objective + gain)});
  }
}

}  // namespace bw::mip
