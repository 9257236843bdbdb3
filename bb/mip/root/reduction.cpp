#include "bb/mip/root/reduction.hpp"

#include "bb/mip/basics/statistics.hpp"
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/constraints/live_handlers.hpp"
#include "bb/mip/root/blocks.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_presolve{200'000, 500};  // By the nonzeros and variables.
// Presolve finds the bounds that let rows replace constraints, and then has more to work on.
constexpr int most_linearisations = 3;

class Reducer {
 public:
  Reducer(const Run& run, TreeModel& model, Facts& facts, MipOutcome& totals)
      : run_(run), model_(model), facts_(facts), totals_(totals) {}

  bool reduce() {
    if (run_.is_opaque()) return !has_crossed_bounds();
    linearise_constraints(run_.task, model_);
    for (int round = 0; round <= most_linearisations; ++round) {
      if (!presolve_once()) return false;
      const bool has_new_rows = round < most_linearisations && linearise_constraints(run_.task, model_);
      if (!has_new_rows) break;
    }
    const BlockOutcome blocks = solve_small_blocks(run_, model_, totals_);
    if (!blocks.is_feasible) return false;
    return blocks.fixed == 0 || presolve_once();
  }

 private:
  bool has_crossed_bounds() const {
    return !std::ranges::equal(model_.problem.lower, model_.problem.upper, std::less_equal());
  }

  bool presolve_once() {
    if (has_crossed_bounds()) return false;
    if (!run_.options.presolve) return true;
    const bool keeps_all = run_.callbacks.branching_rule != nullptr;
    std::vector<std::uint8_t> keep(model_.problem.variables(), keeps_all ? 1 : 0);
    std::vector<FreeWays> free_ways;
    const LiveHandlers handlers(run_.task, model_);
    for (std::size_t j = 0; j < handlers.uses.size() && !keeps_all; ++j) {
      const VariableUse& use = handlers.uses[j];
      keep[j] = use.is_involved ? 1 : 0;
      free_ways.push_back({!use.locks_down, !use.locks_up});
    }
    Presolved reduced =
        presolve(model_.problem, run_.options,
                 {.integers = true, .keep = keep, .free_ways = free_ways, .debug_point = model_.debug_point},
                 run_.context.limits);
    totals_.work += work_of_presolve.of(model_.problem.a.nonzeros() + model_.problem.variables());
    for (const TechniqueStatistics& entry : reduced.statistics) merge_statistics(entry, totals_.statistics);
    if (reduced.verdict) return false;

    facts_ = carry_over(facts_, reduced.postsolve);
    model_.problem = std::move(reduced.problem);
    model_.debug_point = std::move(reduced.debug_point);
    model_.postsolves.push_back(std::move(reduced.postsolve));
    const Problem& problem = model_.problem;
    run_.context.log.print(LogLevel::progress, "Presolved: {} variables ({} integer), {} rows, {} nonzeros",
                           problem.variables(), std::ranges::count(problem.integer, 1), problem.rows(),
                           problem.a.nonzeros());
    return true;
  }

  const Run& run_;
  TreeModel& model_;
  Facts& facts_;
  MipOutcome& totals_;
};

}  // namespace

TreeModel unreduced_model(const MipTask& task) {
  TreeModel model{
      .problem = task.problem, .live_constraints = all_constraints(task), .debug_point = task.debug_point};
  Problem& problem = model.problem;
  for (int j = 0; j < problem.variables(); ++j) {
    if (!problem.integer[j]) continue;
    problem.lower[j] = std::ceil(problem.lower[j] - negligible) + 0.0;
    problem.upper[j] = std::floor(problem.upper[j] + negligible);
  }
  return model;
}

bool reduce_model(const Run& run, TreeModel& model, Facts& facts, MipOutcome& totals) {
  return Reducer(run, model, facts, totals).reduce();
}

}  // namespace bw::mip
