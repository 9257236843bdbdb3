#include "qp/solve_qp.hpp"

#include "core/relaxation.hpp"
#include "lp/solve_lp.hpp"

namespace bw {

Solution solve_continuous(const Problem& problem, const Options& options, const Context& context,
                          std::span<const double>) {
  if (problem.is_quadratic()) throw Error("there is no QP solver yet");
  return solve_lp(problem, options, context);
}

bool is_convex(const Problem& problem) { return !problem.is_quadratic(); }

std::unique_ptr<Relaxation> make_relaxation(const Problem& problem, const Options& options) {
  if (problem.is_quadratic()) throw Error("there is no QP solver yet");
  return make_simplex_relaxation(problem, options);
}

}  // namespace bw
