#include "bb/mip/root/root_heuristics.hpp"

#include "bb/mip/basics/tasks.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/heuristics/schedule.hpp"
#include "bb/mip/problem/memory_needs.hpp"

namespace bw::mip {
namespace {

// By the root's work so far.
constexpr Work budget_at_first_relaxation{100'000'000, 0};
constexpr Work budget_at_wide_relaxation{100'000'000, 3};
constexpr Work budget_after_cuts{20'000'000, 1};
// A problem whose root is cheaper than this is sooner finished by its tree than by smaller models.
constexpr std::int64_t least_work_of_a_dear_root = 3'000'000;
// With far more variables than rows, a good solution fixes most of them and spares the cuts their work.
constexpr int variables_per_row_if_wide = 5;
constexpr int least_surplus_if_wide = 500;

struct HeuristicTask {
  const HeuristicKind* kind;
  int variant;
};

// Each task has its own copy of the incumbent, and while it runs one of the root node.
void run_as_tasks(RootNode& root, std::span<const HeuristicTask> tasks, std::int64_t work_limit) {
  struct Effort {
    std::int64_t iterations = 0;
    std::int64_t work = 0;
    Statistics statistics;
  };
  const int count = static_cast<int>(tasks.size());
  const auto has_room_for = [&](int copies) {
    return root.environment.context.limits.has_room_for(copies * bytes_of_subproblem(root.model.problem));
  };
  if (!has_room_for(1)) return;
  std::vector<Effort> efforts(count);
  std::vector<RootIncumbent> incumbents(count, root.incumbent.quiet_copy());
  run_tasks(count, root.repays_threads() && has_room_for(count), [&](int k) {
    const std::unique_ptr<Subproblem> copy = root.node.copy_of_root(k + 1 + root.incumbent.improvements());
    copy->connect(&incumbents[k]);
    const auto& [kind, variant] = tasks[k];
    HeuristicView view(*copy);
    if (copy->solve() == Status::optimal) run_heuristic(*kind->make(variant), *kind, view, work_limit);
    efforts[k] = {copy->iterations(), copy->work(), copy->statistics};
  });
  for (int k = 0; k < count; ++k) {
    root.incumbent.merge(incumbents[k]);
    root.node.charge(efforts[k].iterations, efforts[k].work);
    efforts[k].statistics.add_to(root.totals.statistics);
  }
}

bool has_reached(const RootNode& root, RootStage stage) {
  if (stage == RootStage::first_relaxation) return true;
  // In a long root, the schedule has them all in hand.
  if (root.heuristics->is_due_at_root(root.node) && root.environment.structure.linear_objective) return false;
  if (root.infeasibilities() == 0 || root.wants_restart()) return false;
  const Problem& problem = root.model.problem;
  if (stage == RootStage::wide_relaxation)
    return problem.variables() > variables_per_row_if_wide * problem.rows() + least_surplus_if_wide;
  return stage == RootStage::after_cuts || root.incumbent.has_point();
}

std::int64_t budget_at(const RootNode& root, RootStage stage) {
  const std::int64_t work = root.own_work();
  if (stage == RootStage::first_relaxation) return budget_at_first_relaxation.of(work);
  if (stage == RootStage::wide_relaxation) return budget_at_wide_relaxation.of(work);
  return static_cast<std::int64_t>(root.environment.options.heuristic_effort *
                                   static_cast<double>(budget_after_cuts.of(work)));
}

std::vector<HeuristicTask> tasks_at(const RootNode& root, RootStage stage) {
  const Environment& environment = root.environment;
  const bool is_dear = environment.nesting == 0 && repays_sub_searches(environment) &&
                       root.own_work() > least_work_of_a_dear_root && environment.structure.linear_objective;
  const bool allows_sub_models = stage == RootStage::wide_relaxation ? environment.nesting == 0 : is_dear;
  std::vector<HeuristicTask> tasks;
  for (const HeuristicKind* kind : usable_heuristics(environment)) {
    if (!kind->runs_at(stage) || (kind->reach == Reach::sub_models && !allows_sub_models)) continue;
    const int variants = stage == RootStage::after_cuts && is_dear ? kind->root_variants : 1;
    for (int variant = 0; variant < variants; ++variant) tasks.push_back({kind, variant});
  }
  return tasks;
}

}  // namespace

void run_root_heuristics(RootNode& root, RootStage stage) {
  if (!root.is_open() || !has_reached(root, stage)) return;
  const std::vector<HeuristicTask> tasks = tasks_at(root, stage);
  if (tasks.empty() && stage != RootStage::first_relaxation) return;
  const std::int64_t work_limit = budget_at(root, stage);
  if (stage == RootStage::after_cuts) {
    run_as_tasks(root, tasks, work_limit);
  } else {
    HeuristicView view(root.node);
    for (const auto& [kind, variant] : tasks) run_heuristic(*kind->make(variant), *kind, view, work_limit);
  }
  root.reoptimise();
  root.run_due_heuristics();
}

}  // namespace bw::mip
