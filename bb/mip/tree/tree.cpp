#include "bb/mip/tree/tree.hpp"

#include "bb/mip/problem/memory_needs.hpp"
#include "bb/mip/tree/tree_problem.hpp"
#include "branchwork/search.hpp"

namespace bw::mip {

std::optional<Facts> search_tree(const Run& run, const TreeModel& model, TreeHints hints, int solutions,
                                 MipOutcome& outcome) {
  SearchSetup<TreeProblem> setup;
  setup.stop = run.callbacks.stop;
  if (run.persistence) run.persistence->enter_tree(model, hints.facts, outcome, setup);
  TreeProblem problem(run, model, std::move(hints), outcome.work);
  const ObjectiveLattice& lattice = problem.environment().lattice;

  Options options = run.options;
  if (options.solution_limit != unlimited) options.solution_limit -= solutions;
  options.log_level =
      std::min(options.log_level, static_cast<int>(LogLevel::steps) - 1);  // The problem lists its own nodes.
  // Each worker has a relaxation of its own.
  for (int workers = run.threads; workers > 1; --workers) {
    if (run.context.limits.has_room_for(workers * bytes_of_subproblem(model.problem))) break;
    options.threads = workers - 1;
  }
  setup.log = run.callbacks.log;
  if (model.bound > -infinity) setup.bound = model.bound;
  setup.keep = options.pool_size;
  setup.negated = run.task.sign < 0;
  setup.spent = {outcome.nodes, outcome.iterations, outcome.work};
  setup.seconds_spent = run.context.limits.elapsed();
  // A solution from before a presolve need not lie on the lattice of the problem after it.
  // Nor need the objective that a handler gives.
  const bool on_lattice = !outcome.solution || lattice.contains(outcome.objective);
  const auto is_list = [](const auto& handler) { return as_list(*handler) != nullptr; };
  if (lattice.step > 0 && on_lattice && std::ranges::all_of(run.task.handlers, is_list))
    setup.step = lattice.step;
  if (outcome.solution) setup.start.push_back({*outcome.solution, outcome.objective});
  if (run.callbacks.on_bound)
    setup.on_bound = [&](double bound) { run.callbacks.on_bound(run.task.sign * bound); };
  setup.on_incumbent = [&](const std::vector<double>& point, double value) {
    run.announce_incumbent(point, value);
  };

  SearchResult<std::vector<double>> result = search(problem, options, std::move(setup));

  outcome.status = result.status;
  outcome.detail = result.checkpoint_failure;
  outcome.solution = std::move(result.solution);
  outcome.objective = result.objective;
  const double outside = std::isfinite(outcome.bound) ? outcome.bound : infinity;
  outcome.bound = std::min({result.objective, lattice.round_up(result.bound), outside});
  outcome.nodes = result.nodes;
  outcome.iterations = result.iterations;
  outcome.work = result.work;
  outcome.threads = result.threads;
  for (auto& [point, value] : result.pool) outcome.pool.push_back({value, std::move(point)});
  problem.add_statistics_to(outcome.statistics);
  if (outcome.status == Status::unbounded && !problem.ray().point.empty()) {
    outcome.solution = problem.ray().point;
    outcome.objective = run.task.problem.objective(*outcome.solution);
    outcome.ray = problem.ray().direction;
  }
  if (outcome.status == Status::numerical_failure && outcome.detail.empty()) {
    outcome.detail =
        "a node could not be settled, even by iterative refinement; the bound covers it. Try narrower ranges "
        "of coefficients and bounds, or a larger gap or feasibility_tolerance";
    if (!run.callbacks.handlers.empty())
      outcome.detail +=
          ". A handler that refuses values of continuous variables needs `separate` or `branch`";
  }
  return outcome.status == Status::interrupted ? problem.facts_for_restart() : std::nullopt;
}

}  // namespace bw::mip
