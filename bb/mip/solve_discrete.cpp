// From a linear or quadratic Model to a task, and from the outcome back to a Result.
#include <fmt/core.h>

#include <utility>

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/formulation/fixed_problem.hpp"
#include "bb/mip/formulation/quadratic.hpp"
#include "bb/mip/formulation/row_units.hpp"
#include "bb/mip/persistence.hpp"
#include "bb/mip/solve_mip.hpp"
#include "branchwork/io.hpp"
#include "core/expression_node.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

// The last solve may run this long past the time limit.
constexpr double grace_seconds = 0.02;
constexpr int most_nonzeros_in_grace = 100'000;

// Completes the integers of the debug solution to a point over all of the task's variables.
std::vector<double> load_debug_point(const Model& model, MipTask task, const Options& options,
                                     const Context& context) {
  const SolutionFile file = read_solution(model, options.debug_solution);
  for (int j = 0; j < task.model_variables; ++j) {
    if (task.problem.integer[j])
      task.problem.lower[j] = task.problem.upper[j] = std::round(file.values[j].value_or(0));
  }
  Options exact = nested_options(options);
  exact.gap = 0;
  MipOutcome outcome = solve_mip(task, exact, {}, context.silent());
  if (outcome.status == Status::infeasible)
    throw Error(fmt::format("{}: the debug solution is not feasible", options.debug_solution));
  return std::move(outcome.solution).value_or(std::vector<double>{});
}

// Leaves out the variables and rows that make_task appended.
Solution in_model_terms(const Model& model, const Problem& problem, Solution solution) {
  const auto trim = [&](auto& entries) {
    if (entries.empty()) return;
    entries.erase(entries.begin() + std::ssize(model.variables()), entries.begin() + problem.variables());
    entries.resize(model.variables().size() + model.constraints().size());
  };
  trim(solution.values);
  trim(solution.multipliers);
  trim(solution.states);
  if (solution.status == Status::unbounded && !solution.ray.empty())
    solution.ray.resize(model.variables().size());
  if (solution.status == Status::infeasible && problem.rows() > std::ssize(model.constraints()))
    solution.ray.clear();
  return solution;
}

Result solve_with_integers_fixed(const Model& model, const MipTask& task, std::span<const double> x,
                                 const Options& options, const Context& context) {
  // Its setup reads no clock, and on a large problem would alone outlast the grace.
  const bool stopped = context.limits.reached().has_value();
  if (stopped && task.problem.a.nonzeros() + task.problem.hessian.nonzeros() > most_nonzeros_in_grace)
    return {};
  const Problem fixed = with_integers_fixed(with_choices_fixed(task, x), {}, x);
  Options unlimited_options = options;
  unlimited_options.iteration_limit = unlimited;
  const Limits limits(stopped ? grace_seconds : context.limits.remaining() + grace_seconds,
                      stopped ? std::stop_token{} : context.limits.stop_token());
  const Solution solution = solve_continuous(fixed, unlimited_options, {limits}, x.first(fixed.variables()));
  return bw::to_result(model, in_model_terms(model, fixed, solution), options.feasibility_tolerance);
}

// The tree's ray lacks the variables that presolve removed, so the problem as given must show one too, from
// the same point. With constraints of the user's, which that problem lacks, presolve removes none.
MipOutcome search_and_check(const MipTask& task, const MipTask& original, const Options& options,
                            const Callbacks& callbacks, const Context& context) {
  MipOutcome outcome = solve_mip(task, options, callbacks, context);
  if (outcome.status != Status::unbounded || outcome.ray.empty() || adds_constraints(callbacks))
    return outcome;
  const Problem problem = with_choices_fixed(original, *outcome.solution, outcome.ray);
  Solution relaxed = solve_continuous(problem, nested_options(options), context.silent());
  outcome.ray = std::move(relaxed.ray);
  if (relaxed.status == Status::unbounded) return outcome;
  outcome.ray.clear();
  outcome.status = context.limits.reached().value_or(Status::numerical_failure);
  outcome.detail = "the search found a ray, but the model as given does not confirm it; try presolve=false";
  return outcome;
}

void add_earlier_run(const MipOutcome& earlier, MipOutcome& outcome) {
  outcome.nodes += earlier.nodes;
  outcome.iterations += earlier.iterations;
  outcome.work += earlier.work;
  if (outcome.status != Status::unbounded && earlier.objective < outcome.objective) {
    outcome.solution = earlier.solution;
    outcome.objective = earlier.objective;
  }
}

State state_by_value(double value, double lower, double upper, double tolerance) {
  if (lower == upper) return State::equal;
  if (std::abs(value - lower) <= tolerance) return State::lower;
  return std::abs(value - upper) <= tolerance ? State::upper : State::free;
}

// The entries for a point, with the states and multipliers of `fixed` if that was solved.
void fill_entries(const Model& model, std::span<const double> point, const Result* fixed, double tolerance,
                  Result& result) {
  for (std::size_t j = 0; j < point.size(); ++j) {
    const Column& column = model.variables()[j];
    Entry entry = fixed ? fixed->variables[j]
                        : Entry{.state = state_by_value(point[j], column.lower, column.upper, tolerance)};
    entry.value = point[j];
    result.variables.push_back(entry);
  }
  PointEvaluator evaluator(point);
  for (std::size_t i = 0; i < model.constraints().size(); ++i) {
    const Constraint& row = model.constraints()[i];
    const double value = evaluator.evaluate(row.body).value;
    Entry entry = fixed ? fixed->constraints[i]
                        : Entry{.state = state_by_value(value, row.lower, row.upper, tolerance)};
    entry.value = value;
    result.constraints.push_back(entry);
  }
}

void set_point(const Model& model, const MipOutcome& outcome, const Result& fixed, const Options& options,
               Result& result) {
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  const double tolerance = options.feasibility_tolerance;
  std::vector<double> point(outcome.solution->begin(),
                            outcome.solution->begin() + std::ssize(model.variables()));
  PointCheck checked = check(model, point, options.relax);
  const bool is_solved =
      fixed.objective && (fixed.status == Status::optimal || fixed.status == Status::locally_optimal ||
                          fixed.status == Status::stationary);
  if (is_solved) {
    std::vector<double> polished;
    polished.reserve(fixed.variables.size());
    for (const Entry& entry : fixed.variables) polished.push_back(entry.value);
    const PointCheck other = check(model, polished, options.relax);
    // A point below the proven bound owes its value to a violation, which a huge cost has magnified.
    const double value = sign * other.objective;
    const bool no_worse = value <= sign * checked.objective + relative(negligible, value) &&
                          value >= outcome.bound - relative(negligible, value);
    if (other.violation <= tolerance && (no_worse || checked.violation > tolerance)) {
      point = std::move(polished);
      checked = other;
    }
  }
  fill_entries(model, point, is_solved ? &fixed : nullptr, tolerance, result);
  if (checked.violation <= tolerance) {
    result.objective = checked.objective;
  } else {
    result.status = Status::numerical_failure;
    result.detail = fmt::format("the best point violates {} by {:.2g}", checked.worst, checked.violation);
  }
}

}  // namespace

Result to_result(const Model& model, const MipOutcome& outcome, const Result& fixed, const Options& options) {
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  Result result;
  result.status = outcome.status;
  result.detail = outcome.detail;
  result.sense = model.sense();
  result.nodes = outcome.nodes;
  result.iterations = outcome.iterations;
  result.work = outcome.work;
  result.threads = outcome.threads;
  result.statistics = outcome.statistics;
  for (PooledSolution pooled : outcome.pool) {
    pooled.values.resize(model.variables().size());
    const PointCheck checked = check(model, pooled.values, options.relax);
    if (checked.violation <= options.feasibility_tolerance)
      result.pool.push_back({checked.objective, std::move(pooled.values)});
  }
  if (!outcome.ray.empty())
    result.ray.assign(outcome.ray.begin(), outcome.ray.begin() + std::ssize(model.variables()));
  if (outcome.solution) set_point(model, outcome, fixed, options, result);
  if (std::isfinite(outcome.bound))
    result.bound =
        sign * std::min(outcome.bound, result.objective ? sign * *result.objective : infinity) + 0.0;
  if (result.objective && result.bound) {
    const double difference = std::abs(*result.objective - *result.bound);
    result.gap = difference <= options.absolute_gap * (1 + proof_margin)
                     ? 0
                     : difference / std::abs(*result.objective);
  }
  return result;
}

Result solve_relaxed(const Model& model, const Options& options, const Context& context) {
  MipTask task = make_task(model, options);
  task.start.resize(task.problem.variables());
  std::ranges::replace_if(
      task.start, [](double value) { return std::isnan(value); }, 0);
  const Solution solution = solve_continuous(task.problem, options, context, task.start);
  return bw::to_result(model, in_model_terms(model, task.problem, solution), options.feasibility_tolerance);
}

Result solve_discrete(const Model& model, const Options& options, const Callbacks& callbacks,
                      const Context& context) {
  const MipTask original = make_task(model, options, set_form_for(model, options));
  MipTask task = original;
  scale_up_small_rows(task.problem);
  // The runs that share a checkpoint must arrive at one formulation.
  const bool may_stop = options.checkpoint.empty() && options.resume.empty();
  const Limits limits = may_stop ? context.limits : Limits();
  const bool convex = is_convex(task.problem, limits) || convexify_binaries(task.problem, limits);
  if (const auto status = convex ? std::nullopt : limits.reached()) {
    Result nothing;
    nothing.status = *status;
    nothing.sense = model.sense();
    return nothing;
  }
  if (!convex) use_local_relaxation(task, options);
  if (!task.exact)
    context.log.print(LogLevel::progress,
                      "The objective is not convex, so the search can only find a local optimum.");
  if (!options.debug_solution.empty()) task.debug_point = load_debug_point(model, task, options, context);
  if (convex && task.problem.is_quadratic()) linearise_separable_objective(task, options, context);

  MipOutcome outcome = search_and_check(task, original, options, callbacks, context);
  if (outcome.status == Status::numerical_failure && options.presolve && may_stop && !callbacks.cluster) {
    context.log.print(LogLevel::progress,
                      "The presolved model could not be settled; solving the model as given");
    Options as_given = options;
    as_given.presolve = false;
    if (outcome.solution) task.start = *outcome.solution;
    const MipOutcome first =
        std::exchange(outcome, search_and_check(task, original, as_given, callbacks, context));
    add_earlier_run(first, outcome);
  }
  // Whether a node has a point at all does not depend on the objective.
  if (outcome.status == Status::locally_infeasible && std::isinf(options.cutoff))
    outcome.status = Status::infeasible;
  if (outcome.status == Status::locally_optimal) outcome.detail = "the objective is not convex";

  Result fixed;
  if (outcome.solution && outcome.status != Status::unbounded) {
    fixed = solve_with_integers_fixed(model, original, *outcome.solution, options, context);
    // That solve does not know the user's constraints, so its point may not replace the search's.
    for (std::size_t j = 0; adds_constraints(callbacks) && j < fixed.variables.size(); ++j)
      fixed.variables[j].value = (*outcome.solution)[j];
  }
  return to_result(model, outcome, fixed, options);
}

}  // namespace bw::mip
