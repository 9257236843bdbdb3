#include "bb/mip/root/reduction.hpp"

#include "bb/mip/statistics.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

// The variables that something outside the rows refers to.
std::vector<std::uint8_t> variables_to_keep(const Run& run, const TreeModel& model) {
  std::vector<std::uint8_t> in_task(run.task.problem.variables(), run.callbacks.branching_rule ? 1 : 0);
  for (const auto& hidden : run.task.hidden) hidden->mark_involved(in_task);
  std::vector<std::uint8_t> keep;
  for (const int j : model.task_variables()) keep.push_back(in_task[j]);
  for (const Switch& link : model.switches) keep[link.binary] = keep[link.variable] = 1;
  return keep;
}

}  // namespace

TreeModel unreduced_model(const MipTask& task) {
  TreeModel model{.problem = task.problem, .switches = task.switches, .witness = task.witness};
  Problem& problem = model.problem;
  for (int j = 0; j < problem.variables(); ++j) {
    if (!problem.integer[j]) continue;
    problem.lower[j] = std::ceil(problem.lower[j] - negligible) + 0.0;
    problem.upper[j] = std::floor(problem.upper[j] + negligible);
  }
  return model;
}

bool presolve_model(const Run& run, TreeModel& model, MipOutcome& totals) {
  for (std::size_t k = 0; k < model.problem.lower.size(); ++k) {
    if (model.problem.lower[k] > model.problem.upper[k]) return false;
  }
  if (!run.options.presolve || run.task.make_relaxation) return true;
  const std::vector<std::uint8_t> keep = variables_to_keep(run, model);
  Presolved reduced =
      presolve(model.problem, run.options, {.integers = true, .keep = keep, .debug_point = model.witness},
               run.context.limits);
  totals.work +=
      200'000 + 500 * static_cast<std::int64_t>(model.problem.a.nonzeros() + model.problem.variables());
  for (const TechniqueStatistics& entry : reduced.statistics) merge_statistics(entry, totals.statistics);
  if (reduced.verdict) return false;

  std::vector<int> position(model.problem.variables());
  const std::span<const int> originals = reduced.postsolve.original_variables();
  for (int j = 0; j < std::ssize(originals); ++j) position[originals[j]] = j;
  for (Switch& link : model.switches) link = {position[link.binary], link.off, position[link.variable]};
  model.problem = std::move(reduced.problem);
  model.witness = std::move(reduced.debug_point);
  model.postsolves.push_back(std::move(reduced.postsolve));
  const Problem& problem = model.problem;
  run.context.log.print(LogLevel::progress, "Presolved: {} variables ({} integer), {} rows, {} nonzeros",
                        problem.variables(), std::ranges::count(problem.integer, 1), problem.rows(),
                        problem.a.nonzeros());
  return true;
}

}  // namespace bw::mip
