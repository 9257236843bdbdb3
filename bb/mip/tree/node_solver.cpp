#include "bb/mip/tree/node_solver.hpp"

#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

constexpr int oldest_cut = 10;
constexpr int most_outward_steps = 8;
constexpr double separation_share = 0.05;

}  // namespace

NodeSolver::NodeSolver(const Environment& environment, const Relaxation& root,
                       std::span<const Cut* const> cuts, const RootMultipliers& multipliers, int worker)
    : environment_(environment),
      root_multipliers_(multipliers),
      subproblem_(environment, root.clone(), cuts, worker),
      navigator_(subproblem_),
      cutter_(environment),
      heuristics_(environment),
      rule_(make_branching_rule(environment)) {
  for (const Cut* cut : cuts) cutter_.pool().add(cut);
  subproblem_.domain.propagate();
  subproblem_.domain.commit();
}

NodeResult NodeSolver::solve(const Node& node, double bound, std::int64_t iteration_limit,
                             std::uint32_t number) {
  result_ = {.bound = bound};
  last_iteration_ = iteration_limit == unlimited ? unlimited : subproblem_.iterations() + iteration_limit;
  solves_ = cut_rounds_ = outward_steps_ = 0;
  iterations_at_enforcement_ = -1;
  was_careful_ = follows_witness_ = false;
  refinement_ = Refinement::if_in_doubt;
  rays_followed_ = 0;

  Next next = bound >= subproblem_.cutoff() ? finish(NodeOutcome::cut_off)
              : enter(node)                 ? Next::solve_again
                                            : finish(NodeOutcome::infeasible);
  while (next == Next::solve_again) {
    next = relax(node);
    if (next == Next::proceed) next = tighten_by_multipliers();
    if (next == Next::proceed) next = fractionals_.empty() ? settle_integral() : separate();
    if (next == Next::proceed) next = choose_branch();
  }
  if (result_.outcome == NodeOutcome::branched) make_children(node, number);
  if (result_.outcome == NodeOutcome::infeasible && node.branch.side >= 0)
    subproblem_.pseudocosts.observe_failure(node.branch.side);
  return result_;
}

NodeSolver::Next NodeSolver::finish(NodeOutcome outcome, Status status) {
  result_.outcome = outcome;
  result_.status = status;
  return Next::finish;
}

void NodeSolver::expect_witness(bool kept, std::string_view step) const {
  if (follows_witness_)
    subproblem_.witness.expect(kept && subproblem_.witness.lies_in(subproblem_.domain), subproblem_.cutoff(),
                               step);
}

void NodeSolver::fix_from_root_multipliers() {
  const double cutoff = subproblem_.cutoff();
  if (cutoff >= fixing_cutoff_) return;
  fixing_cutoff_ = cutoff;
  for (const auto& [j, value, multiplier] : root_multipliers_.entries) {
    const std::optional<BoundChange> change =
        bound_from_multiplier(j, value, multiplier, cutoff - root_multipliers_.objective);
    if (change && !change->holds_at(subproblem_.domain.global_bound(change->side)))
      subproblem_.global_changes.push_back(*change);
  }
}

bool NodeSolver::enter(const Node& node) {
  const Witness& witness = subproblem_.witness;
  if (witness) {
    const auto satisfied = [&](const BoundChange& change) { return witness.satisfies(change); };
    follows_witness_ = node.branch.side < 0 || satisfied(node.branch);
    for (const Path* path = &node.path; *path; path = &(*path)->parent)
      follows_witness_ &= std::ranges::all_of(path->items(), satisfied);
  }
  fix_from_root_multipliers();
  changes_.clear();
  if (node.branch.side >= 0) changes_.push_back(node.branch);

  bool feasible = navigator_.go_to(node.path);
  if (feasible) {
    const int position = subproblem_.domain.position();
    feasible = subproblem_.decide(changes_);
    if (node.branch.side >= 0)
      subproblem_.pseudocosts.observe_branch(node.branch.side, subproblem_.domain.position() - position);
  }
  expect_witness(feasible, "propagation");
  feasible = feasible && subproblem_.propagate_proofs();
  expect_witness(feasible, "propagation of dual proofs");
  if (!feasible) return false;

  NodeRelaxation& relaxation = subproblem_.relaxation;
  jumped_ = !node.start || !(node.start == standing_at_);
  if (!environment_.options.warm_start) {
    relaxation.solver().reset(false);
  } else if (jumped_ && node.start) {
    relaxation.load(node.start, oldest_cut);
  }
  standing_at_ = {};
  return true;
}

NodeSolver::Next NodeSolver::relax(const Node& node) {
  const std::int64_t left = last_iteration_ == unlimited
                                ? unlimited
                                : std::max<std::int64_t>(0, last_iteration_ - subproblem_.iterations());
  const Status status = subproblem_.solve_with_proof(left, refinement_);
  NodeRelaxation& relaxation = subproblem_.relaxation;
  has_optimum_ = status == Status::optimal;
  const double distance = std::abs(node.branch.value - node.parent_value);
  if (solves_++ == 0 && (has_optimum_ || status == Status::cutoff) && distance > proof_margin &&
      distance < 1 - proof_margin && node.parent_objective > -infinity) {
    const double gain = std::min(relaxation.objective(), subproblem_.cutoff()) - node.parent_objective;
    subproblem_.pseudocosts.observe_gain(node.branch.side, std::max(gain, 0.0) / distance);
  }
  expect_witness(!is_pruned(status), "a relaxation");
  if (is_pruned(status))
    return finish(status == Status::cutoff ? NodeOutcome::cut_off : NodeOutcome::infeasible);
  if (!has_optimum_) return settle_without_optimum(status);

  if (follows_witness_)
    subproblem_.witness.check_bound(relaxation.bound(), subproblem_.cutoff(), "a relaxation");
  result_.bound = std::max(result_.bound, relaxation.bound());
  result_.objective = relaxation.objective();
  if (node.branch.side >= 0) result_.branch_value = relaxation.x()[node.branch.variable()];
  relaxation.age_cuts();
  return Next::proceed;
}

NodeSolver::Next NodeSolver::tighten_by_multipliers() {
  Domain& domain = subproblem_.domain;
  const int position = domain.position();
  subproblem_.fix_by_reduced_costs(changes_);
  if (domain.position() > position) {
    const bool feasible = subproblem_.propagate();
    expect_witness(feasible, "reduced-cost fixing");
    if (!feasible) return finish(NodeOutcome::cut_off);
    const std::span<const double> x = subproblem_.relaxation.x();
    const auto moves_point = [&](const TrailEntry& entry) {
      const int j = entry.change.variable();
      return environment_.structure.is_integer(j) &&
             std::max(domain.lower(j) - x[j], x[j] - domain.upper(j)) > negligible;
    };
    if (std::ranges::any_of(domain.trail().subspan(position), moves_point)) return Next::solve_again;
  }
  subproblem_.find_fractionals(fractionals_);
  return Next::proceed;
}

// Cuts are sought at the start of a dive, within a share of the work. A QP pays too much for new rows.
bool NodeSolver::worth_separating() const {
  return environment_.model.separates_in_tree && environment_.structure.linear_objective && jumped_ &&
         environment_.nesting == 0 &&
         static_cast<double>(separation_work_) < separation_share * static_cast<double>(subproblem_.work());
}

NodeSolver::Next NodeSolver::separate() {
  NodeRelaxation& relaxation = subproblem_.relaxation;
  const double objective = relaxation.objective();
  const double room = std::min(subproblem_.cutoff() - objective, std::max(1.0, std::abs(objective)));
  const bool paid = cut_rounds_ == 0 || objective - bound_before_cuts_ > 0.05 * room;
  if (!paid || cut_rounds_ >= 5) return Next::proceed;
  bound_before_cuts_ = objective;
  ++cut_rounds_;

  if (cutter_.add_from_hidden(subproblem_, relaxation.x(), false)) return Next::solve_again;
  if (!worth_separating()) return Next::proceed;
  const std::int64_t before = subproblem_.work();
  if (cutter_.has_separators())
    cutter_.generate(subproblem_,
                     100'000 + 20 * static_cast<std::int64_t>(environment_.problem().a.nonzeros()), false);
  const bool added =
      cutter_.add_from_pool(subproblem_, relaxation.x(), 10 + environment_.problem().rows() / 20);
  separation_work_ += subproblem_.work() - before;
  return added ? Next::solve_again : Next::proceed;
}

NodeSolver::Next NodeSolver::choose_branch() {
  heuristics_.run_due(subproblem_);
  if (result_.bound >= subproblem_.cutoff()) return finish(NodeOutcome::cut_off);

  if (environment_.has_priorities) {
    const auto priority = [&](const Fractional& candidate) {
      return environment_.priority[candidate.variable];
    };
    const double highest = priority(std::ranges::max(fractionals_, {}, priority));
    std::erase_if(fractionals_, [&](const Fractional& candidate) { return priority(candidate) < highest; });
  }
  // The rule may push unbounded integers outward for ever, a step at a time, and no node limit would end it.
  if (outward_steps_ > most_outward_steps) {
    choice_ = {fractionals_.front()};
    return finish(NodeOutcome::branched);
  }
  fixings_.clear();
  choice_ = rule_->choose(subproblem_, fractionals_, fixings_);
  if (fixings_.empty()) return finish(NodeOutcome::branched);
  if (std::isinf(subproblem_.domain.bound(fixings_.back().side ^ 1))) ++outward_steps_;
  changes_.insert(changes_.end(), fixings_.begin(), fixings_.end());
  const bool feasible = subproblem_.decide(fixings_);
  expect_witness(feasible, "the branching rule");
  return feasible ? Next::solve_again : finish(NodeOutcome::cut_off);
}

void NodeSolver::make_children(const Node& node, std::uint32_t number) {
  Path path({node.path, node.path ? node.path->level + 1 : 0, number}, changes_.size());
  std::ranges::copy(changes_, path.items().begin());
  navigator_.descend(path);
  NodeRelaxation& relaxation = subproblem_.relaxation;
  if (has_optimum_ && environment_.options.warm_start) standing_at_ = relaxation.working_set();

  // The estimate of Bénichou and others: each fractional variable will cost its cheaper rounding.
  const auto gain = [&](int side, double value) {
    return subproblem_.pseudocosts.gain(side) * (side & 1 ? fraction(value) : 1 - fraction(value));
  };
  const auto [j, value] = choice_.on;
  double estimate = result_.objective.value_or(result_.bound);
  for (const auto& [other, at] : fractionals_) {
    if (other != j) estimate += std::min(gain(lower_side(other), at), gain(upper_side(other), at));
  }
  const double objective = has_optimum_ ? relaxation.objective() : -infinity;
  const double parent_value = has_optimum_ ? relaxation.x()[j] : value;
  const auto child = [&](BoundChange branch, double own_bound) {
    const double bound = std::max(result_.bound, own_bound);
    if (follows_witness_ && subproblem_.witness.satisfies(branch))
      subproblem_.witness.check_bound(bound, subproblem_.cutoff(), "a child's bound");
    return Child{{path, standing_at_, branch, parent_value, objective},
                 bound,
                 std::max(bound, estimate + gain(branch.side, value))};
  };
  const BoundChange down = BoundChange::at_most(j, std::floor(value));
  // A dive this deep is running off along unbounded integers, so it turns to the child that is bounded.
  const bool open_below = subproblem_.domain.lower(j) == -infinity;
  const bool runs_off = open_below != (subproblem_.domain.upper(j) == infinity) &&
                        path->level > 20 + 2 * std::ssize(environment_.structure.integers);
  const bool up_first = runs_off ? open_below : prefers_up(subproblem_, choice_);
  children_[up_first ? 1 : 0] = child(down, choice_.down_bound);
  children_[up_first ? 0 : 1] = child(down.negated(), choice_.up_bound);
}

}  // namespace bw::mip
