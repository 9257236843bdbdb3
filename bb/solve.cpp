#include "branchwork/solve.hpp"

#include <algorithm>
#include <array>

#include "bb/minlp/solve_nonlinear.hpp"
#include "bb/mip/solve_mip.hpp"
#include "bb/solve_from.hpp"
#include "bb/warm_solve.hpp"
#include "branchwork/cluster.hpp"
#include "branchwork/minlp.hpp"
#include "branchwork/option_table.hpp"
#include "core/io/tables.hpp"

namespace bw {
namespace {

bool is_nonlinear(const Model& model) {
  return !model.objective().nonlinear.empty() ||
         std::ranges::any_of(model.constraints(),
                             [](const Constraint& row) { return !row.body.is_linear(); });
}

std::ptrdiff_t count_integers(const Model& model) {
  return std::ranges::count_if(model.variables(), [](const Column& column) {
    return column.type == VariableType::integer || column.type == VariableType::semi_integer;
  });
}

void print_model(const Model& model, bool nonlinear, const Log& log) {
  if (!log.shows(LogLevel::progress)) return;
  std::size_t nonzeros = 0;
  for (const Constraint& row : model.constraints()) nonzeros += row.body.linear.size();
  const char* kind = nonlinear ? "nonlinear" : model.objective().is_linear() ? "linear" : "quadratic";
  log.print(LogLevel::progress, "{}: {}, {} variables ({} integer), {} rows, {} nonzeros",
            model.name().empty() ? "Model" : model.name(), kind, model.variables().size(),
            count_integers(model), model.constraints().size(), nonzeros);
}

void print_summary(const Result& result, const Log& log) {
  constexpr LogLevel level = LogLevel::progress;
  const auto is_notable = [&](const TechniqueStatistics& entry) {
    return entry.effect > 0 || log.shows(LogLevel::tables);
  };
  if (std::ranges::any_of(result.statistics, is_notable) &&
      (result.seconds >= 1 || log.shows(LogLevel::tables))) {
    log.print(level, "{:<26}{:>10}{:>12}{:>9}", "technique", "calls", "effect", "seconds");
    for (const TechniqueStatistics& entry : result.statistics) {
      if (is_notable(entry))
        log.print(level, "{:<26}{:>10}{:>12}{:>9.2f}", entry.name, entry.calls, entry.effect, entry.seconds);
    }
  }
  log.print(level, "Status     {}{}", to_string(result.status),
            result.detail.empty() ? "" : " (" + result.detail + ")");
  if (result.objective) log.print(level, "Objective  {:.12g}", *result.objective);
  if (result.bound) log.print(level, "Bound      {:.12g}", *result.bound);
  log.print(level, "Effort     {} nodes, {} iterations, {:.3f} s on {} thread{}", result.nodes,
            result.iterations, result.seconds, result.threads, result.threads == 1 ? "" : "s");
}

}  // namespace

Result solve_from(const Result* warm_start, const Model& model, const NonlinearFunctions& functions,
                  const Options& options, const Callbacks& callbacks) {
  validate(options);
  if (callbacks.cluster && options.deterministic)
    throw Error("a deterministic search cannot run on a cluster");
  const bool logs = !callbacks.cluster || callbacks.cluster->rank() == 0;
  const Context context{{options.time_limit, callbacks.stop}, {callbacks.log, logs ? options.log_level : 0}};
  const bool nonlinear = is_nonlinear(model) || functions.objective || functions.constraints;
  print_model(model, nonlinear, context.log);
  print_options(options, context.log);

  const bool is_discrete =
      count_integers(model) > 0 || mip::has_disjunctions(model) || callbacks.lazy_constraints;
  Result result;
  if (nonlinear) {
    result = solve_nonlinear(model, functions, options, callbacks, warm_start, context);
  } else if (is_discrete && !options.relax) {
    result = mip::solve_discrete(model, options, callbacks, context);
  } else {
    std::optional<Result> warm;
    if (warm_start && !mip::has_disjunctions(model)) warm = solve_warm(model, *warm_start, options, context);
    result = improve_quadratic(model, warm ? std::move(*warm) : mip::solve_relaxed(model, options, context),
                               options, context);
  }
  result.seconds = context.limits.elapsed();

  print_final_table(model, result, context.log);
  print_summary(result, context.log);
  if (callbacks.on_end) callbacks.on_end(result);
  return result;
}

std::string_view to_string(NodeOutcome outcome) {
  constexpr std::array names = {"branched", "solution", "infeasible", "cut_off", "unsolved"};
  return names.at(static_cast<int>(outcome));
}

Result solve(const Model& model, const Options& options, const Callbacks& callbacks) {
  return solve_from(nullptr, model, {}, options, callbacks);
}

Result solve_minlp(const Model& model, const NonlinearFunctions& functions, const Options& options,
                   const Callbacks& callbacks) {
  return solve_from(nullptr, model, functions, options, callbacks);
}

}  // namespace bw
