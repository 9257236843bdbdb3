#include "branchwork/solve.hpp"

#include <algorithm>
#include <array>

#include "bb/search/cluster/ranks.hpp"
#include "bb/solve/checked_callbacks.hpp"
#include "bb/solve/pick_solver.hpp"
#include "bb/solve/result_bytes.hpp"
#include "bb/solve/solve_from.hpp"
#include "branchwork/minlp.hpp"
#include "branchwork/option_table.hpp"
#include "core/diagnosis.hpp"
#include "core/floating_point.hpp"
#include "core/io/tables.hpp"
#include "core/model_digest.hpp"

namespace bw {
namespace {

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
  if (result.violations) {
    log.print(level, "Violation  bounds {:.2g}, rows {:.2g}, integrality {:.2g}", result.violations->bounds,
              result.violations->rows, result.violations->integrality);
  }
  log.print(level, "Effort     {} nodes, {} iterations, {:.3f} s on {} thread{}", result.nodes,
            result.iterations, result.seconds, result.threads, result.threads == 1 ? "" : "s");
}

// All of a solve that this process does.
Result solve_here(const Result* warm_start, const Model& model, const NonlinearFunctions& functions,
                  const Options& options, const Callbacks& given, const Limits& limits) {
  validate(options);
  const bool logs = !given.cluster || given.cluster->rank() == 0;
  const Context context{limits, {given.log, logs ? options.log_level : 0}};
  const bool nonlinear = is_nonlinear(model, functions);
  print_model(model, nonlinear, context.log);
  print_ranges(model, options, context.log);
  print_options(options, context.log);

  Result result =
      pick_solver_and_solve(model, functions, options, checked_callbacks(given, model), warm_start, context);
  diagnose(model, options, {.relaxed = options.relax, .has_functions = functions.constraints != nullptr},
           result);
  result.seconds = limits.elapsed();

  print_final_table(model, result, context.log);
  print_summary(result, context.log);
  return result;
}

// Every rank gets the result of rank 0, or else every rank throws.
Result solve_on_cluster(const Result* warm_start, const Model& model, const NonlinearFunctions& functions,
                        Options options, Callbacks callbacks, const Limits& limits) {
  tree::Ranks ranks(*callbacks.cluster, digest(model), limits);
  callbacks.cluster = &ranks;
  return unpack_result(ranks.agree([&] {
    if (options.deterministic) throw Error("a deterministic search cannot run on a cluster");
    if (!ranks.allows_threads()) options.threads = 1;
    const Result result = solve_here(warm_start, model, functions, options, callbacks, ranks.limits());
    if (is_outside_limit(result.status)) ranks.raise_alarm(result.status);
    return pack_result(result);
  }));
}

}  // namespace

Result solve_from(const Result* warm_start, const Model& model, const NonlinearFunctions& functions,
                  const Options& options, const Callbacks& callbacks) {
  const NoTraps no_traps;
  const Limits limits(options.time_limit, callbacks.stop, options.memory_limit);
  Result result = callbacks.cluster
                      ? solve_on_cluster(warm_start, model, functions, options, callbacks, limits)
                      : solve_here(warm_start, model, functions, options, callbacks, limits);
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
