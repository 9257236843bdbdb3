#include "bb/solve/pick_solver.hpp"

#include <algorithm>
#include <cmath>

#include "bb/minlp/solve_minlp.hpp"
#include "bb/mip/formulation/make_task.hpp"
#include "bb/mip/solve_mip.hpp"
#include "bb/solve/translation.hpp"
#include "bb/solve/warm_solve.hpp"
#include "branchwork/search.hpp"
#include "core/model_digest.hpp"
#include "nlp/solve_continuous.hpp"
#include "nlp/solve_program.hpp"

namespace bw {
namespace {

// Further starts cost milliseconds on a small model, and often find a better local optimum.
constexpr std::size_t most_variables_for_restarts = 200;
constexpr int automatic_restarts = 16;
// Two local optima that differ by less are the same one.
constexpr double least_relative_improvement = 1e-7;

int restarts_for(const Model& model, const NonlinearFunctions& functions, const Options& options) {
  if (options.convex) return 0;
  if (options.multistart >= 0) return options.multistart;
  return model.variables().size() <= most_variables_for_restarts && !nlp::has_callbacks(functions)
             ? automatic_restarts
             : 0;
}

Result solve_continuous_model(const Model& model, const NonlinearFunctions& functions,
                              const nlp::Convexity& convexity, const nlp::Start& start,
                              const Options& options, const Context& context) {
  const auto layout =
      std::make_shared<const nlp::Layout>(nlp::relaxed_program(model, functions, convexity, options));
  return nlp::solve_continuous({{model, convexity, nlp::has_callbacks(functions)},
                                layout,
                                start,
                                restarts_for(model, functions, options)},
                               options, context);
}

bool needs_tree(const Model& model, const Options& options, const Callbacks& callbacks) {
  const auto is_whole = [](const Column& column) { return column.type == VariableType::integer; };
  const bool discrete = std::ranges::any_of(model.variables(), is_whole) || mip::has_disjunctions(model);
  return (discrete && !options.relax) || mip::adds_constraints(callbacks);
}

// A second try by SQP at a continuous QP on which the QP solver failed or met a dead point, or for which
// further starts are asked. Any other result comes back as it is.
Result improve_quadratic(const Model& model, Result first, const Options& options, const Context& context) {
  const bool failed = first.status == Status::numerical_failure;
  const bool local = first.status == Status::locally_optimal || first.status == Status::stationary;
  if (model.objective().is_linear() || !(failed || (local && options.multistart != 0))) return first;
  if (first.status == Status::locally_optimal && options.multistart < 0) return first;

  context.log.print(LogLevel::progress, "The QP solver ended {}; going on with SQP.",
                    to_string(first.status));
  const nlp::Convexity convexity = nlp::analyse_convexity(model, options.infinite_bound);
  Options informed = options;
  informed.convex = options.convex || convexity.proved;
  nlp::Start start = nlp::start_of(model);
  for (std::size_t j = 0; first.objective && j < first.variables.size(); ++j)
    start.x[j] = first.variables[j].value;
  Result second = solve_continuous_model(model, {}, convexity, start, informed, context);
  second.iterations += first.iterations;
  first.iterations = second.iterations;
  second.work += first.work;
  first.work = second.work;
  const bool solved = second.status == Status::optimal || second.status == Status::locally_optimal;
  // Where the QP solver's test of curvature was undecided, only a lower objective is news.
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  const bool lower = solved && local &&
                     sign * (*first.objective - *second.objective) >
                         least_relative_improvement * (1 + std::abs(*first.objective));
  return (failed && solved) || lower ? second : first;
}

Result solve_linear_or_quadratic(const Model& model, const Options& options, const Callbacks& callbacks,
                                 const Result* warm_start, const Context& context) {
  if (needs_tree(model, options, callbacks)) return mip::solve_discrete(model, options, callbacks, context);
  std::optional<Result> warm;
  if (!mip::has_disjunctions(model)) {
    warm = warm_start ? solve_warm(model, *warm_start, options, context)
                      : solve_lp_from_start(model, options, context);
  }
  return improve_quadratic(model, warm ? std::move(*warm) : mip::solve_relaxed(model, options, context),
                           options, context);
}

// A checkpoint of the current formulation is marked with more than the model.
minlp::Formulation formulation_to_resume(const Model& model, const Options& options) {
  if (options.resume.empty()) return minlp::Formulation::current;
  ByteWriter identity;
  identity.write(digest(model));
  try {
    read_checkpoint_context(options.resume, identity.bytes());
  } catch (const Error&) {
    return minlp::Formulation::current;  // If the file is at fault, the search says so.
  }
  return minlp::Formulation::version_1;
}

// A model with all that its solver needs to know.
struct Analysed {
  const Model& model;
  const NonlinearFunctions& functions;
  const nlp::Convexity& convexity;
  nlp::Start start;
  minlp::Formulation formulation;
};

Result solve_as_it_is(const Analysed& analysed, Options options, const Callbacks& callbacks,
                      const Context& context) {
  const auto& [model, functions, convexity, start, formulation] = analysed;
  const bool opaque = nlp::has_callbacks(functions);
  options.convex = options.convex || (convexity.proved && !opaque);
  if (!options.convex) {
    context.log.print(LogLevel::progress,
                      "Convexity could not be proved for {}, so an optimum is only local.",
                      opaque ? "callbacks" : convexity.obstacle);
  }
  if (needs_tree(model, options, callbacks))
    return minlp::solve_discrete(model, functions, convexity, formulation, options, callbacks, context);
  return solve_continuous_model(model, functions, convexity, start, options, context);
}

struct Restated {
  nlp::Rewritten rewritten;
  nlp::Convexity convexity;
};

// Binaries for the kinks that are not convex are worth a tree if they lead to a proof, or if there is a tree
// already. A convexity that is only declared need not hold for the pieces of a kink.
std::optional<Restated> restate(const Analysed& given, const Options& options, bool has_tree) {
  const auto attempt = [&](nlp::RewritingSettings settings) -> std::optional<Restated> {
    std::optional<nlp::Rewritten> rewritten = nlp::rewrite(given.model, given.convexity, settings);
    if (!rewritten) return std::nullopt;
    nlp::Convexity convexity = nlp::analyse_convexity(rewritten->model, options.infinite_bound);
    return Restated{std::move(*rewritten), std::move(convexity)};
  };
  std::optional<Restated> whole = attempt({.binaries = !options.relax});
  if (!whole || whole->convexity.proved) return whole;
  if (given.convexity.proved || options.convex) return std::nullopt;
  return attempt({.binaries = has_tree && !options.relax, .for_a_proof = false});
}

Result solve_restated(const Analysed& given, const Restated& restated, Options options,
                      const Callbacks& callbacks, const Context& context) {
  const Model& model = restated.rewritten.model;
  const std::size_t added = model.variables().size() - given.model.variables().size();
  if (added > 0) {
    context.log.print(LogLevel::progress, "abs, min and max become {} more variables and {} more rows", added,
                      model.constraints().size() - given.model.constraints().size());
  }
  const Translation translation{given.model, given.convexity, restated.rewritten};
  const Callbacks adapted = translation.callbacks(callbacks);
  options.debug_solution.clear();  // It lacks the new variables.

  // SQP has further starts for an objective that is not convex.
  if (!is_nonlinear(model, {}) && (restated.convexity.proved || needs_tree(model, options, adapted)))
    return translation.result(solve_linear_or_quadratic(model, options, adapted, nullptr, context), options);

  nlp::Start start = added > 0 ? nlp::Start{given.start.x} : given.start;
  restated.rewritten.complete(start.x);
  std::ranges::replace_if(
      start.x, [](double value) { return !std::isfinite(value); }, 0);
  const Analysed analysed{model, given.functions, restated.convexity, std::move(start), given.formulation};
  return translation.result(solve_as_it_is(analysed, options, adapted, context), options);
}

Result solve_nonlinear(const Model& model, const NonlinearFunctions& functions, const Options& options,
                       const Callbacks& callbacks, const Result* warm_start, const Context& context) {
  const nlp::Convexity convexity = nlp::analyse_convexity(model, options.infinite_bound);
  const bool has_tree = needs_tree(model, options, callbacks);
  const Analysed given{model, functions, convexity,
                       warm_start && !has_tree ? nlp::start_from(*warm_start, model) : nlp::start_of(model),
                       formulation_to_resume(model, options)};
  if (given.formulation == minlp::Formulation::current && !nlp::has_callbacks(functions)) {
    if (const std::optional<Restated> restated = restate(given, options, has_tree))
      return solve_restated(given, *restated, options, callbacks, context);
  }
  return solve_as_it_is(given, options, callbacks, context);
}

}  // namespace

bool is_nonlinear(const Model& model, const NonlinearFunctions& functions) {
  const auto is_linear = [](const Constraint& row) { return row.body.is_linear(); };
  return nlp::has_callbacks(functions) || !model.objective().nonlinear.empty() ||
         !std::ranges::all_of(model.constraints(), is_linear);
}

Result pick_solver_and_solve(const Model& model, const NonlinearFunctions& functions, const Options& options,
                             const Callbacks& callbacks, const Result* warm_start, const Context& context) {
  return is_nonlinear(model, functions)
             ? solve_nonlinear(model, functions, options, callbacks, warm_start, context)
             : solve_linear_or_quadratic(model, options, callbacks, warm_start, context);
}

}  // namespace bw
