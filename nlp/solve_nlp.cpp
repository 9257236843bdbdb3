// Between a Model and the SQP solver: starts, results, and the public solve_nlp.
#include <algorithm>
#include <cmath>

#include "branchwork/option_table.hpp"
#include "core/diagnosis.hpp"
#include "core/floating_point.hpp"
#include "core/io/tables.hpp"
#include "nlp/solve_continuous.hpp"
#include "nlp/solve_program.hpp"

namespace bw {
namespace nlp {

Start start_from(const Result& earlier, const Model& model) {
  if (earlier.variables.size() != model.variables().size() ||
      earlier.constraints.size() != model.constraints().size()) {
    throw Error(fmt::format("the warm start has {} variables and {} constraints, but the model {} and {}",
                            earlier.variables.size(), earlier.constraints.size(), model.variables().size(),
                            model.constraints().size()));
  }
  Start start;
  for (const std::vector<Entry>* entries : {&earlier.variables, &earlier.constraints}) {
    for (const auto& [value, state, multiplier] : *entries) {
      if (!std::isfinite(value + multiplier))
        throw Error(fmt::format("entry {} of the warm start is not finite", start.states.size()));
      if (entries == &earlier.variables) start.x.push_back(value);
      start.states.push_back(state);
      start.multipliers.push_back(earlier.sense == Sense::maximize ? -multiplier : multiplier);
    }
  }
  return start;
}

Start start_of(const Model& model) {
  Start start;
  for (const Column& column : model.variables()) start.x.push_back(column.start.value_or(0));
  return start;
}

void set_bound(double bound, const Options& options, Result& result) {
  const double sign = result.sense == Sense::maximize ? -1 : 1;
  result.bound.reset();
  result.gap.reset();
  if (result.objective && bound > -infinity) bound = std::min(bound, sign * *result.objective);
  if (!std::isfinite(bound)) return;
  result.bound = sign * bound + 0.0;
  if (!result.objective) return;
  const double difference = std::abs(*result.objective - *result.bound);
  result.gap = difference <= options.absolute_gap ? 0 : difference / std::abs(*result.objective);
}

void withdraw_unless_feasible(const PointCheck& checked, const Options& options, Result& result) {
  const bool is_feasible = checked.violation <= point_tolerance(options);
  if (is_feasible && std::isfinite(checked.objective)) return;
  result.objective.reset();
  result.gap.reset();
  if (!is_outside_limit(result.status)) result.status = Status::numerical_failure;
  result.detail = is_feasible
                      ? "the objective is undefined at the best point; try bounds that keep it defined"
                      : fmt::format("the best point violates {} by {:.2g}; try rows scaled to values near 1",
                                    checked.worst, checked.violation);
}

Result to_result(const Model& model, const SqpSolution& solution, bool has_callbacks,
                 const Options& options) {
  if (!has_callbacks) {
    Result result = bw::to_result(model, solution, point_tolerance(options));
    if (solution.objective == infinity) result.objective.reset();
    set_bound(solution.bound, options, result);
    return result;
  }
  Result result;
  result.status = solution.status;
  result.detail = solution.detail;
  result.sense = model.sense();
  result.iterations = solution.iterations;
  result.work = solution.work;
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  for (std::size_t k = 0; k < solution.values.size(); ++k) {
    (k < model.variables().size() ? result.variables : result.constraints)
        .push_back({solution.values[k], solution.states[k], sign * solution.multipliers[k] + 0.0});
  }
  if (solution.objective < infinity) result.objective = sign * solution.objective;
  set_bound(solution.bound, options, result);
  return result;
}

}  // namespace nlp

Result solve_nlp(const Model& model, const NonlinearFunctions& functions, const Options& options,
                 const Monitor& monitor, const Result* warm_start) {
  const NoTraps no_traps;
  validate(options);
  const Context context{{options.time_limit, monitor.stop, options.memory_limit},
                        {monitor.log, options.log_level}};
  const auto is_semi = [](const Column& column) {
    return column.type == VariableType::semi_continuous || column.type == VariableType::semi_integer;
  };
  if (!model.special_ordered_sets().empty() || std::ranges::any_of(model.variables(), is_semi) ||
      std::ranges::any_of(model.constraints(), [](const Constraint& row) { return row.when.has_value(); })) {
    throw Error("solve_nlp takes no sets, indicators or semi-continuous variables");
  }
  print_options(options, context.log);
  const bool has_callbacks = nlp::has_callbacks(functions);
  const nlp::Convexity convexity = nlp::analyse_convexity(model, options.infinite_bound);
  const auto layout =
      std::make_shared<const nlp::Layout>(nlp::relaxed_program(model, functions, convexity, options));
  const nlp::Start start = warm_start != nullptr ? nlp::start_from(*warm_start, model) : nlp::start_of(model);
  Result result = nlp::solve_continuous(
      {{model, convexity, has_callbacks}, layout, start, std::max(options.multistart, 0)}, options, context);
  diagnose(model, options, {.relaxed = true, .has_functions = functions.constraints != nullptr}, result);
  result.seconds = context.limits.elapsed();
  print_final_table(model, result, context.log);
  context.log.print(LogLevel::progress, "SQP ends {} after {} minor iterations{}{}", to_string(result.status),
                    result.iterations, result.detail.empty() ? "" : ": ", result.detail);
  return result;
}

}  // namespace bw
