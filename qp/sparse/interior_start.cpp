#include "qp/sparse/interior_start.hpp"

#include "core/parallel/team.hpp"
#include "lp/interior/interior_solver.hpp"
#include "qp/basics/verification.hpp"

namespace bw::qp {

Solution solve_by_interior_point(const Problem& problem, const Settings& settings, const Context& context) {
  Solution result;
  if (const std::optional<Status> stop = context.limits.reached()) {
    result.status = *stop;
    return result;
  }
  const lp::InteriorGoal goal{
      .judge = [&](const Solution& point) { return measure_errors(problem, {}, point).worst(settings); },
      .margin = 1e-2,  // Well below the tolerances, the guess at the working set is much surer.
      .polish = true,
      .feasibility_tolerance = settings.feasibility_tolerance,
      .iteration_limit = settings.iteration_limit};
  lp::InteriorSolver solver(problem, context);
  while (!solver.is_analysed()) solver.analyse_further();
  constexpr double least_work_for_threads = 5e7;
  const bool repays_threads = solver.parallel_share() * solver.next_work() > least_work_for_threads;
  with_team(repays_threads ? settings.threads : 1, [&](const Team& team) {
    result = solver.solve(goal, team);
    result.threads = team.size();
  });

  // The iterates of an unbounded problem run off until not even their objective can be computed.
  constexpr double most_cancellation = 1e9;
  const bool is_guess = result.status != Status::optimal && result.status != Status::unbounded;
  if (is_guess && !result.values.empty() &&
      measure_errors(problem, {}, result).cancellation > most_cancellation) {
    result.values.clear();
    result.multipliers.clear();
    result.states.clear();
  }
  return result;
}

}  // namespace bw::qp
