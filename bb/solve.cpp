#include "branchwork/solve.hpp"

#include <algorithm>

#include "bb/minlp/solve_nonlinear.hpp"
#include "bb/mip/solve_mip.hpp"
#include "branchwork/cluster.hpp"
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

void print_model(const Model& model, const Log& log) {
  if (!log.shows(LogLevel::progress)) return;
  std::size_t nonzeros = 0;
  for (const Constraint& row : model.constraints()) nonzeros += row.body.linear.size();
  const char* kind = is_nonlinear(model)             ? "nonlinear"
                     : model.objective().is_linear() ? "linear"
                                                     : "quadratic";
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

Result solve(const Model& model, const Options& options, const Callbacks& callbacks) {
  validate(options);
  if (callbacks.cluster && options.deterministic)
    throw Error("a deterministic search cannot run on a cluster");
  const bool logs = !callbacks.cluster || callbacks.cluster->rank() == 0;
  const Context context{{options.time_limit, callbacks.stop}, {callbacks.log, logs ? options.log_level : 0}};
  print_model(model, context.log);
  print_options(options, context.log);

  const bool is_discrete =
      count_integers(model) > 0 || mip::has_disjunctions(model) || callbacks.lazy_constraints;
  Result result =
      is_nonlinear(model) ? solve_nonlinear(model, options, callbacks, context)
      : is_discrete && !options.relax
          ? mip::solve_discrete(model, options, callbacks, context)
          : improve_quadratic(model, mip::solve_relaxed(model, options, context), options, context);
  result.seconds = context.limits.elapsed();

  print_final_table(model, result, context.log);
  print_summary(result, context.log);
  if (callbacks.on_end) callbacks.on_end(result);
  return result;
}

}  // namespace bw
