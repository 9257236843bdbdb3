#include "bb/minlp/solve_nonlinear.hpp"

#include <algorithm>
#include <cmath>

#include "bb/minlp/solve_minlp.hpp"
#include "bb/mip/solve_mip.hpp"
#include "nlp/solve_program.hpp"

namespace bw {
namespace {

// Further starts cost milliseconds on a small model, and often find a better local optimum.
int restarts_for(const Model& model, const NonlinearFunctions& functions, const Options& options) {
  if (options.convex) return 0;
  if (options.multistart >= 0) return options.multistart;
  return model.variables().size() <= 200 && !nlp::has_callbacks(functions) ? 16 : 0;
}

Result solve_continuous_model(const Model& model, const NonlinearFunctions& functions,
                              const nlp::Convexity& convexity, const nlp::Start& start,
                              const Options& options, const Context& context) {
  nlp::Program program = nlp::make_program(model, functions, options);
  const int n = program.variables();
  for (int j = 0; j < n; ++j) {
    const VariableType type = model.variables()[j].type;
    if (type != VariableType::semi_continuous && type != VariableType::semi_integer) continue;
    program.linear.lower[j] = std::min(program.linear.lower[j], 0.0);
    program.linear.upper[j] = std::max(program.linear.upper[j], 0.0);
  }
  for (int i = 0; i < program.rows(); ++i) {
    if (!options.convex && !model.constraints()[i].when) continue;
    const nlp::Interval sides = model.constraints()[i].when ? nlp::Interval{} : convexity.rows[i];
    program.linear.lower[n + i] = sides.lower;
    program.linear.upper[n + i] = sides.upper;
  }
  nlp::SqpSolution solution =
      nlp::solve_program(std::make_shared<const nlp::Layout>(std::move(program)), start,
                         restarts_for(model, functions, options), options, context);
  for (int k = n; k < std::ssize(solution.states); ++k) {
    const Constraint& row = model.constraints()[k - n];
    if (row.lower == row.upper && nlp::is_held(solution.states[k])) solution.states[k] = State::equal;
  }
  return nlp::to_result(model, solution, nlp::has_callbacks(functions), options);
}

}  // namespace

Result solve_nonlinear(const Model& model, const NonlinearFunctions& functions, const Options& given,
                       const Callbacks& callbacks, const Result* warm_start, const Context& context) {
  const nlp::Convexity convexity = nlp::analyse_convexity(model, given.infinite_bound);
  const bool opaque = nlp::has_callbacks(functions);
  Options options = given;
  options.convex = given.convex || (convexity.proved && !opaque);
  if (!options.convex) {
    context.log.print(LogLevel::progress,
                      "Convexity could not be proved for {}, so an optimum is only local.",
                      opaque ? "callbacks" : convexity.obstacle);
  }
  const auto is_whole = [](const Column& column) { return column.type == VariableType::integer; };
  const bool discrete = std::ranges::any_of(model.variables(), is_whole) || mip::has_disjunctions(model);
  if ((discrete && !options.relax) || callbacks.lazy_constraints)
    return minlp::solve_discrete(model, functions, convexity, options, callbacks, context);
  const nlp::Start start = warm_start ? nlp::start_from(*warm_start, model) : nlp::start_of(model);
  return solve_continuous_model(model, functions, convexity, start, options, context);
}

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
  first.iterations = second.iterations += first.iterations;
  second.work += first.work;
  first.work = second.work;
  const bool solved = second.status == Status::optimal || second.status == Status::locally_optimal;
  // Where the QP solver's test of curvature was undecided, only a lower objective is news.
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  const bool lower = solved && local &&
                     sign * (*first.objective - *second.objective) > 1e-7 * (1 + std::abs(*first.objective));
  return (failed && solved) || lower ? second : first;
}

}  // namespace bw
