#include "bb/solve/warm_solve.hpp"

#include "lp/verified_solve.hpp"
#include "qp/solve_qp.hpp"
#include "qp/subproblem.hpp"

namespace bw {
namespace {

// Beyond this many variables and rows, presolve and a cold start gain more than an arbitrary vertex does.
constexpr std::size_t largest_size_for_vertex = 1000;

Entry entry_at(double value, double lower, double upper, double tolerance) {
  if (lower == upper) return {value, State::equal};
  if (value <= lower + tolerance) return {value, State::lower};
  return {value, value >= upper - tolerance ? State::upper : State::free};
}

}  // namespace

std::optional<Result> solve_warm(const Model& model, const Result& start, const Options& options,
                                 const Context& context) {
  const Problem problem = to_problem(model, options.infinite_bound);
  std::vector<double> x;
  std::vector<State> states;
  for (const Entry& entry : start.variables) {
    x.push_back(entry.value);
    states.push_back(entry.state);
  }
  for (const Entry& entry : start.constraints) states.push_back(entry.state);

  Solution solution;
  if (problem.is_quadratic() || options.relaxation == RelaxationKind::dense) {
    const bool convex = options.convex || is_convex(problem);
    solution =
        qp::solve_subproblem(problem, {.start = x, .states = states, .convex = convex}, options, context);
  } else {
    lp::Simplex simplex(problem, lp::Settings::from(options));
    // What an infeasible solve left outside its bounds was basic.
    std::ranges::replace_if(
        states, [](State state) { return state == State::below || state == State::above; }, State::free);
    simplex.set_states(states);
    solution = lp::verified_solve(
        problem, simplex, {.iterations = options.iteration_limit, .limits = &context.limits}, context.log);
    if (solution.status == Status::infeasible && options.minimum_infeasibility) return std::nullopt;
  }
  Result result = to_result(model, solution, options.feasibility_tolerance);
  if (result.status == Status::numerical_failure) return std::nullopt;
  return result;
}

std::optional<Result> solve_lp_from_start(const Model& model, const Options& options,
                                          const Context& context) {
  const Expression& objective = model.objective();
  const bool has_objective = !objective.linear.empty();
  const auto has_start = [](const Column& column) { return column.start.has_value(); };
  // The active-set method starts from any point by itself.
  if (!objective.is_linear() || options.relaxation == RelaxationKind::dense || model.variables().empty() ||
      !std::ranges::all_of(model.variables(), has_start) ||
      (has_objective && model.variables().size() + model.constraints().size() > largest_size_for_vertex))
    return std::nullopt;

  const double tolerance = options.feasibility_tolerance;
  std::vector<double> x;
  Result start;
  bool is_feasible = true;
  const auto add = [&](std::vector<Entry>& entries, double value, double lower, double upper) {
    is_feasible = is_feasible && value >= lower - tolerance && value <= upper + tolerance;
    entries.push_back(entry_at(value, lower, upper, tolerance));
  };
  for (const Column& column : model.variables()) {
    x.push_back(column.start.value_or(0));
    add(start.variables, x.back(), column.lower, column.upper);
  }
  for (const Constraint& row : model.constraints())
    add(start.constraints, value_at(row.body, x), row.lower, row.upper);
  if (!is_feasible) return std::nullopt;

  if (has_objective) {
    const auto basics = std::ranges::count(start.variables, State::free, &Entry::state) +
                        std::ranges::count(start.constraints, State::free, &Entry::state);
    return basics <= std::ssize(model.constraints()) ? solve_warm(model, start, options, context)
                                                     : std::nullopt;
  }
  start.status = Status::optimal;
  start.sense = model.sense();
  start.objective = objective.constant;
  start.bound = objective.constant;
  start.gap = 0;
  return start;
}

}  // namespace bw
