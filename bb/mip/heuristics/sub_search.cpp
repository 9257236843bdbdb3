#include "bb/mip/heuristics/sub_search.hpp"

#include "bb/mip/branch_and_cut.hpp"
#include "bb/mip/heuristics/restriction.hpp"
#include "bb/mip/memory_needs.hpp"

namespace bw::mip {
namespace {

constexpr std::int64_t most_nodes = 500;
// With so few, the whole tree is hardly larger than that of a neighbourhood.
constexpr int most_integers_for_tree_alone = 30;
// Below this, copies of the whole problem take a few megabytes.
constexpr int least_nonzeros_to_restrict = 100'000;

}  // namespace

Options nested_options(const Options& options) {
  Options nested = options;
  nested.threads = 1;
  nested.log_level = 0;
  nested.deterministic = false;
  nested.node_selection = NodeSelection::best_estimate;
  nested.cutoff = infinity;
  nested.iteration_limit = nested.node_limit = nested.depth_limit = nested.solution_limit =
      nested.work_limit = unlimited;
  nested.pool_size = 1;
  nested.memory_limit = infinity;
  nested.checkpoint.clear();
  nested.resume.clear();
  return nested;
}

bool repays_sub_searches(const Environment& environment) {
  return !environment.task.make_relaxation &&
         std::ssize(environment.structure.integers) > most_integers_for_tree_alone;
}

Status search_within(Subproblem& node, std::span<const BoundChange> bounds, std::int64_t work_limit) {
  const Environment& environment = node.environment;
  // Hidden constraints speak of the task's variables, so with them the search starts from the task.
  const bool from_task = node.checker.has_hidden();
  const Problem& whole = from_task ? environment.task.problem : environment.problem();
  std::vector<double> lower = whole.lower;
  std::vector<double> upper = whole.upper;
  const auto tighten = [&](const BoundChange& change) {
    const int j = from_task ? environment.task_variable[change.variable()] : change.variable();
    double& bound = (change.is_upper() ? upper : lower)[j];
    if (!change.holds_at(bound)) bound = change.value;
  };
  for (const int j : environment.structure.integers) {
    for (const int side : {lower_side(j), upper_side(j)}) tighten({side, node.domain.global_bound(side)});
  }
  std::ranges::for_each(bounds, tighten);

  std::optional<Restriction> restriction;
  MipTask task;
  if (!from_task && !whole.is_quadratic() && environment.model.switches.empty() &&
      whole.a.nonzeros() >= least_nonzeros_to_restrict) {
    restriction.emplace(whole, lower, upper);
    task.problem = restriction->take_problem();
  }
  if (!environment.context.limits.has_room_for(bytes_of_sub_search(restriction ? task.problem : whole)))
    return Status::work_limit;  // The neighbourhood is too large.
  if (!restriction) {
    task = from_task ? environment.task : MipTask{whole, environment.model.switches};
    task.problem.lower = std::move(lower);
    task.problem.upper = std::move(upper);
  }
  if (from_task) task.first_cuts = node.hidden_rows();
  task.start.clear();
  task.witness.clear();
  task.sign = 1;

  Options options = nested_options(environment.options);
  options.cutoff = node.cutoff();
  options.gap = std::max(options.gap, 1e-4);
  options.node_limit = most_nodes;
  options.work_limit = work_limit;
  options.cut_effort *= 0.15;
  options.probing = options.restarts = options.blocks = false;
  options.seed = node.random.below(1 << 30);
  const Context context = environment.context.silent();
  MipOutcome outcome = branch_and_cut(
      {task, options, {.stop = environment.callbacks.stop}, context, 1, environment.nesting + 1});
  node.charge(outcome.iterations, outcome.work);
  if (outcome.solution && restriction) outcome.solution = restriction->whole_point(*outcome.solution);
  if (outcome.solution && from_task) node.try_task_point(std::move(*outcome.solution));
  if (outcome.solution && !from_task) node.try_point(*outcome.solution);
  return outcome.status;
}

void FixingRate::update(Status status) {
  if (is_pruned(status)) rate_ = std::max(0.3, rate_ - 0.07);
  if (status == Status::node_limit || status == Status::work_limit)
    rate_ = std::min(0.95, rate_ + 0.3 * (1 - rate_));
}

std::vector<BoundChange> fix_in_order(Subproblem& node, std::span<const Fractional> wanted, double rate) {
  const Structure& structure = node.environment.structure;
  Domain domain(structure);
  for (const int j : structure.integers) {
    for (const int side : {lower_side(j), upper_side(j)})
      domain.tighten({side, node.domain.global_bound(side)});
  }
  if (!domain.propagate()) return {};
  domain.commit();
  const auto unfixed = std::ranges::count_if(structure.integers, [&](int j) { return !domain.is_fixed(j); });
  double left = rate * static_cast<double>(unfixed);
  for (const auto& [j, value] : wanted) {
    if (left <= 0) break;
    if (domain.is_fixed(j) || value < domain.lower(j) || value > domain.upper(j)) continue;
    const int position = domain.position();
    if (!domain.fix(j, value) || !domain.propagate()) domain.backtrack(position);
    for (const TrailEntry& entry : domain.trail().subspan(position)) {
      const int changed = entry.change.variable();
      if (structure.is_integer(changed) && domain.is_fixed(changed)) --left;
    }
  }
  node.charge(0, domain.work());
  std::vector<BoundChange> bounds;
  for (const TrailEntry& entry : domain.trail()) {
    if (structure.is_integer(entry.change.variable())) bounds.push_back(entry.change);
  }
  // Far short of the rate, the search would be as hard as the problem itself.
  if (left > 0.3 * static_cast<double>(unfixed)) bounds.clear();
  return bounds;
}

}  // namespace bw::mip
