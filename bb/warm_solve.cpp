#include "bb/warm_solve.hpp"

#include "lp/verified_solve.hpp"
#include "qp/solve_qp.hpp"
#include "qp/subproblem.hpp"

namespace bw {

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
    simplex.set_states(states);
    solution = lp::verified_solve(
        problem, simplex, {.iterations = options.iteration_limit, .limits = &context.limits}, context.log);
    if (solution.status == Status::infeasible && options.minimum_infeasibility) return std::nullopt;
  }
  Result result = to_result(model, solution, options.feasibility_tolerance);
  if (result.status == Status::numerical_failure) return std::nullopt;
  return result;
}

}  // namespace bw
