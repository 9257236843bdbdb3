#include "nlp/solve_continuous.hpp"

#include "nlp/domain/inside_domains.hpp"
#include "nlp/ray.hpp"
#include "nlp/solve_program.hpp"
#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {
namespace {

enum class Rays : std::uint8_t { sought, ruled_out };

Bounds bounds_of(const ContinuousTask& task) {
  const Problem& linear = task.layout->program.linear;
  Bounds bounds{linear.lower, linear.upper};
  const Convexity& convexity = task.source.convexity;
  if (const std::vector<int> edges = edge_variables(convexity.domain); !edges.empty())
    RowPropagation(*task.layout).fix_forced(edges, convexity.box, bounds);
  return bounds;
}

SqpSolution solve_with_proof(const ContinuousTask& task, Rays rays, const Options& options,
                             const Context& context);

SqpSolution solve_bounded(const Model& model, Options options, const Context& context) {
  const Convexity convexity = analyse_convexity(model, options.infinite_bound);
  options.convex = true;
  const auto layout = std::make_shared<const Layout>(relaxed_program(model, {}, convexity, options));
  return solve_with_proof({{model, convexity, false}, layout, start_of(model)}, Rays::ruled_out, options,
                          context);
}

// With a ray, a convex model is either unbounded or infeasible. SQP's own point may be too far out to check.
SqpSolution decide_feasibility(const ContinuousTask& task, std::vector<double> ray, const Options& options,
                               const Context& context) {
  const auto& [model, convexity, has_callbacks] = task.source;
  SqpSolution found = solve_bounded(feasibility_model(model, convexity), options, context.silent());
  SqpSolution solution;
  solution.status = found.status;
  solution.detail = found.detail;
  solution.iterations = found.iterations;
  solution.work = found.work;
  if (found.status != Status::optimal) return solution;
  found.values.resize(model.variables().size());
  restore_definitions(model, convexity, found.values);
  Point point{std::move(found.values)};
  Evaluator(task.layout).evaluate(point, Derivatives::none, {});
  solution.status = Status::unbounded;
  solution.ray = std::move(ray);
  solution.take_point(point);
  return solution;
}

SqpSolution solve_with_proof(const ContinuousTask& task, Rays rays, const Options& options,
                             const Context& context) {
  const Bounds bounds = bounds_of(task);
  SqpSolution solution = solve_locally(task, bounds, options, context);
  const auto sought_ray = [&] {
    const bool can_have = rays == Rays::sought && !task.source.has_callbacks;
    return can_have ? find_ray(task.source.model, task.source.convexity, context) : std::vector<double>();
  };
  if (!options.convex || is_final(solution, options)) {
    if (solution.status == Status::unbounded) solution.ray = sought_ray();
    return solution;
  }

  Prover prover(task.source, task.layout, options);
  if (prover.confirm(bounds, solution, context)) return solution;
  if (std::vector<double> ray = sought_ray(); !ray.empty()) {
    SqpSolution decided = decide_feasibility(task, std::move(ray), options, context);
    decided.iterations += solution.iterations;
    decided.work += solution.work;
    return decided;
  }
  context.log.print(LogLevel::progress, "SQP ends {} without a proof; going on with cutting planes",
                    to_string(solution.status));
  return prover.decide(bounds, std::move(solution), context);
}

}  // namespace

Program relaxed_program(const Model& model, const NonlinearFunctions& functions, const Convexity& convexity,
                        const Options& options) {
  Program program = make_program(model, functions, options);
  const int n = program.variables();
  for (int j = 0; j < n; ++j) {
    const VariableType type = model.variables()[j].type;
    if (type != VariableType::semi_continuous && type != VariableType::semi_integer) continue;
    program.linear.lower[j] = std::min(program.linear.lower[j], 0.0);
    program.linear.upper[j] = std::max(program.linear.upper[j], 0.0);
  }
  for (int i = 0; i < program.rows(); ++i) {
    if (!options.convex && !model.constraints()[i].when) continue;
    const Interval sides = model.constraints()[i].when ? Interval{} : convexity.rows[i];
    program.linear.lower[n + i] = sides.lower;
    program.linear.upper[n + i] = sides.upper;
  }
  return program;
}

SqpSolution solve_locally(const ContinuousTask& task, const Bounds& bounds, const Options& given,
                          const Context& context) {
  const bool has_own_limit = given.major_iteration_limit != Options{}.major_iteration_limit;
  const Options options =
      given.convex && !has_own_limit ? before_cutting_planes(task.source, *task.layout, given) : given;
  SqpSolution first = solve_program(task.layout, bounds, task.start, task.restarts, options, context);
  if (first.status != Status::evaluation_error || task.source.has_callbacks) return first;
  std::vector<double> inside =
      point_inside_domains(task.source.model, task.source.convexity.domain, bounds, task.start.x, context);
  if (inside.empty()) return first;
  context.log.print(LogLevel::progress, "Starting again from a point within the functions' domains");
  SqpSolution second =
      solve_program(task.layout, bounds, {std::move(inside)}, task.restarts, options, context);
  second.iterations += first.iterations;
  second.work += first.work;
  return second;
}

Result solve_continuous(const ContinuousTask& task, const Options& options, const Context& context) {
  const Model& model = task.source.model;
  SqpSolution solution = solve_with_proof(task, Rays::sought, options, context);
  const int n = task.layout->program.variables();
  if (solution.status == Status::optimal)
    step_off_edges(model, task.source.convexity.domain, bounds_of(task), std::span(solution.values).first(n));
  for (int k = n; k < std::ssize(solution.states); ++k) {
    const Constraint& row = model.constraints()[k - n];
    if (row.lower == row.upper && is_held(solution.states[k])) solution.states[k] = State::equal;
  }
  return to_result(model, solution, task.source.has_callbacks, options);
}

Result solve_without_ray(const Model& model, const Context& context) {
  return to_result(model, solve_bounded(model, {}, context), false, {});
}

}  // namespace bw::nlp
