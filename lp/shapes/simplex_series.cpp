#include "lp/shapes/simplex_series.hpp"

#include "lp/simplex/run_simplex.hpp"

namespace bw::lp {

Solution SimplexSeries::solve(const Problem& problem, std::span<const State> states) {
  Simplex simplex(problem, settings_);
  simplex.set_referee(referee_);
  simplex.tableau().iterations = iterations_;
  simplex.tableau().work += work_;
  if (!states.empty()) {
    simplex.set_states(states);
    simplex.expect_optimum();
  }
  Solution solution = run_simplex(
      simplex, {.iterations = iteration_limit_ - iterations_, .limits = &watch_.limits()}, watch_.log());
  iterations_ = simplex.iterations();
  work_ = simplex.work();
  solution.iterations = iterations_;
  solution.work = work_;
  return solution;
}

}  // namespace bw::lp
