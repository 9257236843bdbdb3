#include "bb/minlp/solve_nonlinear.hpp"

#include <algorithm>

#include "nlp/expressions/convexity.hpp"
#include "nlp/solve_program.hpp"

namespace bw {
namespace {

// Further starts cost milliseconds on a small model, and often find a better local optimum.
int restarts_for(const Model& model, const Options& options) {
  if (options.convex) return 0;
  if (options.multistart >= 0) return options.multistart;
  return model.variables().size() <= 200 ? 16 : 0;
}

Result solve_continuous_model(const Model& model, const nlp::Convexity& convexity, const Options& options,
                              const Context& context) {
  nlp::Program program = nlp::make_program(model, options);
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
      nlp::solve_program(std::make_shared<const nlp::Layout>(std::move(program)), nlp::start_of(model),
                         restarts_for(model, options), options, context);
  for (int k = n; k < std::ssize(solution.states); ++k) {
    const Constraint& row = model.constraints()[k - n];
    if (row.lower == row.upper && nlp::is_held(solution.states[k])) solution.states[k] = State::equal;
  }
  return nlp::to_result(model, solution, false, options);
}

}  // namespace

Result solve_nonlinear(const Model& model, const Options& given, const Callbacks& /*callbacks*/,
                       const Context& context) {
  const nlp::Convexity convexity = nlp::analyse_convexity(model, given.infinite_bound);
  Options options = given;
  options.convex = given.convex || convexity.proved;
  if (!options.convex) {
    context.log.print(LogLevel::progress,
                      "Convexity could not be proved for {}, so an optimum is only local.",
                      convexity.obstacle);
  }
  const auto is_discrete = [](const Column& column) { return column.type != VariableType::continuous; };
  if (!options.relax && std::ranges::any_of(model.variables(), is_discrete))
    throw Error("there is no tree search for nonlinear models yet");
  return solve_continuous_model(model, convexity, options, context);
}

}  // namespace bw
