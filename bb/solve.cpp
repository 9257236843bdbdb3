#include "branchwork/solve.hpp"

#include <algorithm>

#include "bb/minlp/solve_nonlinear.hpp"
#include "qp/solve_qp.hpp"

namespace bw {

Result solve(const Model& model, const Options& options, const Callbacks& callbacks) {
  const Context context{{options.time_limit, callbacks.stop}, {callbacks.log, options.log_level}};
  const bool nonlinear =
      !model.objective().nonlinear.empty() ||
      std::ranges::any_of(model.constraints(), [](const Constraint& row) { return !row.body.is_linear(); });
  Result result;
  if (nonlinear) {
    result = solve_nonlinear(model, options, callbacks, context);
  } else {
    const Problem problem = to_problem(model, options.infinite_bound);
    if (!options.relax && std::ranges::count(problem.integer, 1) > 0)
      throw Error("there is no tree search yet");
    std::vector<double> start;
    for (const Column& column : model.variables()) start.push_back(column.start.value_or(0));
    result =
        to_result(model, solve_continuous(problem, options, context, start), options.feasibility_tolerance);
  }
  result.seconds = context.limits.elapsed();
  return result;
}

}  // namespace bw
