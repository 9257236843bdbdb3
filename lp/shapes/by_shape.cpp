#include "lp/shapes/by_shape.hpp"

#include "lp/shapes/dual_problem.hpp"
#include "lp/shapes/sifting.hpp"

namespace bw::lp {

Solution solve_by_shape(const Problem& problem, SimplexSeries& series) {
  const Log& log = series.watch().log();
  std::vector<State> states;
  if (is_wide(problem.rows(), problem.variables())) {
    log.print(LogLevel::progress, "The problem is wide, so its columns are sifted");
    states = sift(problem, series);
  } else if (is_wide(problem.variables(), problem.rows())) {
    log.print(LogLevel::progress, "The problem is tall, so the columns of its dual are sifted");
    const DualProblem dual(problem);
    series.charge(8 * std::int64_t{problem.a.nonzeros()} + 20 * std::int64_t{problem.rows()});
    states = dual.primal_states(sift(dual.problem(), series));
  }
  return series.solve(problem, states);
}

}  // namespace bw::lp
