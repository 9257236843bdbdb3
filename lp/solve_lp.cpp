#include "lp/solve_lp.hpp"

#include "branchwork/options.hpp"
#include "lp/verified_solve.hpp"

namespace bw {

lp::Settings lp::Settings::from(const Options& options) {
  return {options.feasibility_tolerance,
          options.optimality_tolerance,
          options.pivot_threshold,
          options.scaling,
          options.crash,
          options.perturbation,
          static_cast<std::uint64_t>(options.seed)};
}

Solution solve_lp(const Problem& problem, const Options& options, const Context& context) {
  lp::Simplex simplex(problem, lp::Settings::from(options));
  return lp::verified_solve(problem, simplex,
                            {.iterations = options.iteration_limit, .limits = &context.limits}, context.log);
}

std::unique_ptr<Relaxation> make_simplex_relaxation(const Problem& problem, const Options& options) {
  return std::make_unique<lp::Simplex>(problem, lp::Settings::from(options));
}

}  // namespace bw
