#include "bb/mip/tree/node_solver.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// A cut that has been slack for so many solves leaves the relaxation at the next jump.
constexpr int oldest_cut = 10;
// The archive of a worker holds some 25 MB of cuts, or for a large problem a multiple of its matrix.
constexpr std::int64_t least_archived_entries = 2'000'000;
constexpr std::int64_t archived_entries_per_nonzero = 10;

// Separation in the tree gets this share of a worker's effort, and each call a few passes over the matrix.
constexpr double separation_share = 0.05;
constexpr Work separation_budget{100'000, 20};
// Cuts that gained less than this at the root, beside the gap that is left, slow the nodes by more than they
// save.
constexpr double least_gain_over_gap = 0.3;
// Rounds at a node go on while each closes this share of the gap to the cutoff.
constexpr double least_share_of_gap = 0.05;
constexpr int most_cut_rounds = 5;
// A round adds so many cuts, and one more for each so many rows.
constexpr int least_cuts_per_round = 10;
constexpr int rows_per_added_cut = 20;

}  // namespace

NodeSolver::NodeSolver(const Environment& environment, const Relaxation& root,
                       const RootMultipliers& multipliers, const TreeHints& hints, int worker)
    : environment_(environment),
      root_multipliers_(multipliers),
      subproblem_(environment, root.clone(), environment.model.cuts, worker),
      navigator_(subproblem_),
      cuts_(subproblem_),
      archive_(std::max(least_archived_entries,
                        archived_entries_per_nonzero * environment.problem().a.nonzeros())),
      heuristics_(worker == 0 && hints.heuristics
                      ? hints.heuristics
                      : std::make_shared<HeuristicSchedule>(environment, worker == 0)),
      rule_(make_branching_rule(environment.options.branching)),
      gain_of_cuts_(hints.gain_of_cuts) {
  for (const CutPointer& cut : environment.model.cuts) cuts_.pool().add(cut);
  subproblem_.domain.propagate();
  subproblem_.domain.commit();
  adopt(hints.facts);
  subproblem_.pseudocosts.add(hints.facts.history);
  heuristics_->move_to(subproblem_, worker == 0 ? hints.heuristics_clock : 0);
  if (!environment.shares_learning()) return;
  subproblem_.keep_news();
  cuts_.keep_news();
}

void NodeSolver::adopt(const Facts& facts) {
  subproblem_.adopt(facts);
  for (const CutPointer& cut : facts.cuts) cuts_.pool().add(cut);
}

Facts NodeSolver::take_news() {
  Facts news = subproblem_.take_news();
  news.cuts = cuts_.take_news();
  return news;
}

void NodeSolver::take_in(Store::Reader& reader) {
  for (const auto& facts : reader.inbox) {
    adopt(*facts);
    if (!reader.sums) subproblem_.pseudocosts.add(facts->history);
  }
  reader.inbox.clear();
  if (reader.sums) subproblem_.pseudocosts = std::move(*reader.sums);
  reader.sums.reset();
}

NodeResult NodeSolver::solve(const Node& node, double bound, std::int64_t iteration_limit,
                             std::uint32_t number) {
  result_ = {.bound = bound};
  progress_ = {.last_iteration =
                   iteration_limit == unlimited ? unlimited : subproblem_.iterations() + iteration_limit};
  disjunction_.clear();

  Next next = Next::solve_again;
  if (bound >= subproblem_.cutoff()) {
    next = finish(NodeOutcome::cut_off);
  } else if (!enter(node)) {
    next = finish(NodeOutcome::infeasible);
  }
  while (next == Next::solve_again) {
    next = relax(node);
    if (next == Next::proceed) next = tighten_by_multipliers();
    if (next == Next::proceed) next = find_candidates() ? separate() : settle_integral();
    if (next == Next::proceed) next = choose_branch();
  }
  if (result_.outcome == NodeOutcome::branched) make_children(node, number);
  if (result_.outcome == NodeOutcome::infeasible && node.branch.side.exists())
    subproblem_.pseudocosts.observe_failure(node.branch.side);
  return result_;
}

NodeSolver::Next NodeSolver::finish(NodeOutcome outcome, Status status) {
  result_.outcome = outcome;
  result_.status = status;
  return Next::finish;
}

bool NodeSolver::holds_debug_point(const Node& node) const {
  const auto is_satisfied = [&](const BoundChange& change) { return subproblem_.debug.satisfies(change); };
  const auto is_row_satisfied = [&](const CutPointer& row) { return subproblem_.debug.satisfies(*row); };
  for (const Path* path = &node.path; *path; path = &(*path)->parent) {
    if (!std::ranges::all_of(path->items(), is_satisfied) ||
        !std::ranges::all_of((*path)->rows(), is_row_satisfied))
      return false;
  }
  return !node.branch.side.exists() || is_satisfied(node.branch);
}

void NodeSolver::expect_debug_point(bool kept, std::string_view step) const {
  if (!progress_.holds_debug_point) return;
  subproblem_.debug.expect(kept && subproblem_.debug.lies_in(subproblem_.domain), subproblem_.cutoff(), step);
}

void NodeSolver::fix_from_root_multipliers() {
  const double cutoff = subproblem_.cutoff();
  if (cutoff >= fixing_cutoff_) return;
  fixing_cutoff_ = cutoff;
  for (const auto& [j, value, multiplier] : root_multipliers_.entries) {
    const std::optional<BoundChange> change =
        bound_from_reduced_cost(j, value, multiplier, cutoff - root_multipliers_.objective);
    if (change && !change->holds_at(subproblem_.domain.global_bound(change->side)))
      subproblem_.learner.global_changes.push_back(*change);
  }
}

bool NodeSolver::enter(const Node& node) {
  progress_.holds_debug_point = subproblem_.debug && holds_debug_point(node);
  fix_from_root_multipliers();
  changes_.clear();
  if (node.branch.side.exists()) changes_.push_back(node.branch);

  bool feasible = navigator_.go_to(node);
  if (feasible) {
    const int position = subproblem_.domain.position();
    feasible = subproblem_.decide(changes_);
    if (node.branch.side.exists())
      subproblem_.pseudocosts.observe_branch(node.branch.side, subproblem_.domain.position() - position);
  }
  expect_debug_point(feasible, "propagation");
  feasible = feasible && subproblem_.propagate_proofs();
  expect_debug_point(feasible, "propagation of dual proofs");
  if (!feasible) return false;
  tell_orbits_of(node);

  NodeRelaxation& relaxation = subproblem_.relaxation;
  progress_.jumped = !node.start || !(node.start == standing_at_);
  if (!environment_.options.warm_start) {
    relaxation.solver().reset(false);
  } else if (progress_.jumped && node.start) {
    relaxation.load(node.start, oldest_cut);
  }
  standing_at_ = {};
  return true;
}

void NodeSolver::tell_orbits_of(const Node& node) {
  Orbits& orbits = subproblem_.orbits;
  if (orbits.is_trivial()) return;
  orbits.forget_decisions();
  for (const Path* path = &node.path; *path; path = &(*path)->parent) orbits.add_decisions(path->items());
  orbits.add_decisions(changes_);
}

// Orbital fixing. The path does not tell derived bounds from decisions, and this keeps them from breaking
// symmetries.
void NodeSolver::spread_over_orbits(std::size_t first_change) {
  Orbits& orbits = subproblem_.orbits;
  if (orbits.is_trivial()) return;
  const std::vector<BoundChange> derived(changes_.begin() + static_cast<std::ptrdiff_t>(first_change),
                                         changes_.end());
  changes_.resize(first_change);
  for (const BoundChange& change : derived) orbits.spread(change, changes_);
  const std::span<const BoundChange> spread = std::span(changes_).subspan(first_change);
  for (const BoundChange& change : spread) subproblem_.domain.tighten(change);
  orbits.add_decisions(spread);
  if (spread.size() > derived.size())
    subproblem_.statistics.count("orbital fixing", static_cast<std::int64_t>(spread.size() - derived.size()));
}

NodeSolver::Next NodeSolver::relax(const Node& node) {
  // The search looks at that limit only between nodes.
  if (progress_.solves > 0 && subproblem_.work() > environment_.options.work_limit)
    return finish(NodeOutcome::unsolved, Status::work_limit);
  const std::int64_t left =
      progress_.last_iteration == unlimited
          ? unlimited
          : std::max<std::int64_t>(0, progress_.last_iteration - subproblem_.iterations());
  const Status status = subproblem_.solve_with_proof(left, progress_.refinement);
  progress_.has_optimum = status == Status::optimal;
  ++progress_.solves;
  if (progress_.solves == 1 && (progress_.has_optimum || status == Status::cutoff)) observe_gain(node);
  expect_debug_point(!is_pruned(status), "a relaxation");
  if (is_pruned(status))
    return finish(status == Status::cutoff ? NodeOutcome::cut_off : NodeOutcome::infeasible);
  if (!progress_.has_optimum) return settle_without_optimum(status);

  NodeRelaxation& relaxation = subproblem_.relaxation;
  if (progress_.holds_debug_point)
    subproblem_.debug.check_bound(relaxation.bound(), subproblem_.cutoff(), "a relaxation");
  result_.bound = std::max(result_.bound, relaxation.bound());
  result_.objective = relaxation.objective();
  if (node.branch.side.exists()) result_.branch_value = relaxation.x()[node.branch.variable()];
  relaxation.age_cuts();
  return Next::proceed;
}

void NodeSolver::observe_gain(const Node& node) {
  if (node.parent_objective == -infinity) return;
  const double objective = std::min(subproblem_.relaxation.objective(), subproblem_.cutoff());
  const double gain = std::max(objective - node.parent_objective, 0.0);
  if (node.is_from_disjunction()) {
    const PathExtras* branch = node.path->extras.get();
    if (branch != nullptr && branch->history.exists())
      subproblem_.pseudocosts.observe_gain(branch->history, gain / branch->distance);
    return;
  }
  // A split of an integer that was whole says nothing about fractional ones.
  const double distance = std::abs(node.branch.value - node.parent_value);
  if (distance > value_noise && distance < 1 - value_noise)
    subproblem_.pseudocosts.observe_gain(node.branch.side, gain / distance);
}

NodeSolver::Next NodeSolver::tighten_by_multipliers() {
  Domain& domain = subproblem_.domain;
  const int position = domain.position();
  const std::size_t first_change = changes_.size();
  subproblem_.fix_by_reduced_costs(changes_);
  if (domain.position() == position) return Next::proceed;
  spread_over_orbits(first_change);
  const bool feasible = subproblem_.propagate();
  expect_debug_point(feasible, "reduced-cost fixing");
  if (!feasible) return finish(NodeOutcome::cut_off);
  const std::span<const double> x = subproblem_.relaxation.x();
  const auto moves_point = [&](const TrailEntry& entry) {
    const int j = entry.change.variable();
    return (environment_.structure.is_integer(j) || environment_.is_involved(j)) &&
           subproblem_.relaxation.follows_domain(j) &&
           std::max(domain.lower(j) - x[j], x[j] - domain.upper(j)) > negligible;
  };
  return std::ranges::any_of(domain.trail().subspan(position), moves_point) ? Next::solve_again
                                                                            : Next::proceed;
}

// Returns whether there is something to branch on.
bool NodeSolver::find_candidates() {
  subproblem_.find_fractionals(fractionals_);
  if (!fractionals_.empty()) return true;
  disjunctions_ = subproblem_.handlers.branch(subproblem_.relaxation.x());
  return !disjunctions_.empty();
}

// Cuts are sought at the start of a dive, within a share of the work. A QP pays too much for new rows.
bool NodeSolver::worth_separating() const {
  const double gap = subproblem_.cutoff() - environment_.model.bound;
  const bool are_strong = gap == infinity || gain_of_cuts_ >= least_gain_over_gap * gap;
  return environment_.model.separates_in_tree && are_strong && environment_.structure.linear_objective &&
         progress_.jumped && environment_.nesting == 0 &&
         static_cast<double>(separation_work_) < separation_share * static_cast<double>(subproblem_.work());
}

NodeSolver::Next NodeSolver::separate() {
  NodeRelaxation& relaxation = subproblem_.relaxation;
  const double objective = relaxation.objective();
  const double gap = std::min(subproblem_.cutoff() - objective, std::max(1.0, std::abs(objective)));
  const bool paid =
      progress_.cut_rounds == 0 || objective - progress_.bound_before_cuts > least_share_of_gap * gap;
  if (!paid || progress_.cut_rounds >= most_cut_rounds) return Next::proceed;
  progress_.bound_before_cuts = objective;
  ++progress_.cut_rounds;

  if (cuts_.separate_by_handlers(relaxation.x())) return Next::solve_again;
  if (!worth_separating()) return Next::proceed;
  const Problem& problem = environment_.problem();
  const std::int64_t before = subproblem_.work();
  if (cuts_.has_separators() && relaxation.local_rows().empty())
    cuts_.generate(separation_budget.of(problem.a.nonzeros()), false);
  const bool added =
      cuts_.add_from_pool(relaxation.x(), least_cuts_per_round + problem.rows() / rows_per_added_cut);
  separation_work_ += subproblem_.work() - before;
  return added ? Next::solve_again : Next::proceed;
}

}  // namespace bw::mip
