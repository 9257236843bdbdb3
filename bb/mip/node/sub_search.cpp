#include "bb/mip/node/sub_search.hpp"

#include "bb/mip/basics/work.hpp"
#include "bb/mip/problem/memory_needs.hpp"
#include "bb/mip/problem/restriction.hpp"

namespace bw::mip {
namespace {

// A sub-search only has to find a better point, so it gets few nodes, few cuts and a loose gap.
constexpr std::int64_t most_nodes = 500;
constexpr double share_of_cut_effort = 0.15;
constexpr double least_gap = 1e-4;
// With so few, the whole tree is hardly larger than that of a neighbourhood.
constexpr int most_integers_for_tree_alone = 30;
constexpr Work work_of_restricting{0, 100};  // By the variables and rows, which presolve must go through.
// On top of the budget: presolve, and a first solve. By the nonzeros and variables.
constexpr Work work_of_setting_up{0, 800};
constexpr int seeds = 1 << 30;

Options sub_search_options(Subproblem& node, std::int64_t work_limit) {
  Options options = nested_options(node.environment.options);
  options.cutoff = node.cutoff();
  options.gap = std::max(options.gap, least_gap);
  options.node_limit = most_nodes;
  options.work_limit = work_limit;
  options.cut_effort *= share_of_cut_effort;
  options.probing = options.restarts = options.blocks = false;
  options.seed = node.random.below(seeds);
  return options;
}

// The relaxation's cuts that stand for constraints, over the task's variables.
RowBatch constraint_rows(const Subproblem& node) {
  std::vector<CutPointer> cuts;
  std::ranges::copy_if(node.relaxation.cuts(), std::back_inserter(cuts),
                       [](const CutPointer& cut) { return cut->scope == Scope::always; });
  RowBatch rows = to_rows(cuts, node.environment.task.problem.variables());
  for (int& j : rows.coefficients.index) j = node.environment.task_variable(j);
  return rows;
}

// The relaxation's global cuts and the pseudo-costs, in the variables that are left.
Facts facts_for(const Restriction& restriction, const Subproblem& node) {
  Facts facts;
  for (const CutPointer& cut : node.relaxation.cuts()) {
    if (cut->scope == Scope::node) continue;
    Cut part = restriction.part_of(*cut);
    if (part.size() > 1) facts.cuts.push_back(std::make_shared<const Cut>(std::move(part)));
  }
  for (const int j : node.environment.structure.integers) {
    if (restriction.place_of(j) < 0) continue;
    for (const Side side : Side::both(j)) {
      if (node.pseudocosts.observations(side) > 0)
        facts.history.push_back({side.of(restriction.place_of(j)), node.pseudocosts.at(side)});
    }
  }
  return facts;
}

}  // namespace

bool repays_sub_searches(const Environment& environment) {
  return !environment.is_opaque() &&
         std::ssize(environment.structure.integers) > most_integers_for_tree_alone;
}

Status search_within(Subproblem& node, const SubModel& part, std::int64_t work_limit) {
  const Environment& environment = node.environment;
  // Handlers speak of the task's variables, so with them the search starts from the task.
  const bool from_task = environment.has_handlers();
  const Problem& whole = from_task ? environment.task.problem : environment.problem();
  if (!environment.context.limits.has_room_for(bytes_of_copy(whole))) return Status::work_limit;
  std::vector<double> lower = whole.lower;
  std::vector<double> upper = whole.upper;
  const auto tighten = [&](const BoundChange& change) {
    const int j = from_task ? environment.task_variable(change.variable()) : change.variable();
    double& bound = (change.is_upper() ? upper : lower)[j];
    if (!change.holds_at(bound)) bound = change.value;
  };
  for (const int j : environment.structure.integers) {
    for (const Side side : Side::both(j)) tighten({side, node.domain.global_bound(side)});
  }
  std::ranges::for_each(part.bounds, tighten);

  Options options = sub_search_options(node, work_limit);
  std::optional<Restriction> restriction;
  MipTask task;
  Facts inherited;
  if (!from_task && !whole.is_quadratic()) {
    restriction.emplace(whole, lower, upper, part.row ? &*part.row : nullptr);
    node.charge(0, work_of_restricting.of(whole.variables() + whole.rows()) + whole.a.nonzeros());
    task.problem = restriction->take_problem();
    if (part.cost.empty()) {
      inherited = facts_for(*restriction, node);
    } else {
      task.problem.cost = restriction->part_of(part.cost);
      options.cutoff = infinity;
      options.solution_limit = 1;
    }
  }
  if (!environment.context.limits.has_room_for(bytes_of_sub_search(restriction ? task.problem : whole)))
    return Status::work_limit;  // The neighbourhood is too large.
  if (!restriction) {
    task.problem = whole;
    task.problem.lower = std::move(lower);
    task.problem.upper = std::move(upper);
  }
  if (from_task) {
    task.handlers = environment.task.handlers;
    task.first_cuts = constraint_rows(node);
    task.priority = environment.task.priority;
    task.model_variables = environment.task.model_variables;
  }

  options.work_limit += work_of_setting_up.of(task.problem.a.nonzeros() + task.problem.variables());
  MipOutcome outcome = environment.solve_nested(task, options, environment.nesting + 1, &inherited);
  node.charge(outcome.iterations, outcome.work);
  if (outcome.solution && from_task) {
    node.try_task_point(std::move(*outcome.solution));
  } else if (outcome.solution) {
    node.try_point(restriction ? restriction->whole_point(*outcome.solution) : *outcome.solution);
  }
  return outcome.status;
}

}  // namespace bw::mip
