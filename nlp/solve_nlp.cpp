// Between a Model and the SQP solver: starts, results, and the public solve_nlp.
#include <algorithm>
#include <cmath>

#include "branchwork/option_table.hpp"
#include "core/diagnosis.hpp"
#include "core/floating_point.hpp"
#include "core/io/tables.hpp"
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

Result to_result(const Model& model, const SqpSolution& solution, bool has_callbacks,
                 const Options& options) {
  if (!has_callbacks) {
    Result result = bw::to_result(
        model, solution, std::max(options.feasibility_tolerance, 10 * options.major_feasibility_tolerance));
    if (solution.objective == infinity) result.objective.reset();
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
  if (result.status == Status::optimal) {
    result.bound = result.objective;
    result.gap = 0;
  }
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
  const auto layout = std::make_shared<const nlp::Layout>(nlp::make_program(model, functions, options));
  const nlp::Start start = warm_start != nullptr ? nlp::start_from(*warm_start, model) : nlp::start_of(model);
  const nlp::SqpSolution solution =
      nlp::solve_program(layout, start, std::max(options.multistart, 0), options, context);
  Result result = nlp::to_result(model, solution, nlp::has_callbacks(functions), options);
  diagnose(model, options, {.relaxed = true, .has_functions = functions.constraints != nullptr}, result);
  result.seconds = context.limits.elapsed();
  print_final_table(model, result, context.log);
  context.log.print(LogLevel::progress, "SQP ends {} after {} minor iterations{}{}", to_string(result.status),
                    result.iterations, result.detail.empty() ? "" : ": ", result.detail);
  return result;
}

}  // namespace bw
