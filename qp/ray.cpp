#include "qp/ray.hpp"

#include "lp/proofs/certificates.hpp"
#include "lp/solve_lp.hpp"

namespace bw::qp {
namespace {

// The directions that no bound or row stops and that have no curvature. It is unbounded if one of them
// descends.
Problem flat_directions(const Problem& problem) {
  const int n = problem.variables();
  SparseMatrix by_row = problem.a.transposed();
  by_row.rows = n;
  Problem cone{
      .a = {}, .hessian = {}, .cost = problem.cost, .lower = {}, .upper = {}, .integer = problem.integer};
  for (std::size_t k = 0; k < problem.lower.size(); ++k) {
    cone.lower.push_back(problem.lower[k] > -infinity ? 0 : -infinity);
    cone.upper.push_back(problem.upper[k] < infinity ? 0 : infinity);
  }
  for (int j = 0; j < problem.hessian.columns(); ++j) {
    by_row.append_column(problem.hessian.indices(j), problem.hessian.values(j));
    cone.lower.push_back(0);
    cone.upper.push_back(0);
  }
  cone.a = by_row.transposed();
  return cone;
}

}  // namespace

void look_for_ray(const Problem& problem, const Options& options, const Context& context,
                  Solution& solution) {
  if (solution.values.empty() || !(lp::residuals(problem, solution).primal <= options.feasibility_tolerance))
    return;
  Solution direction = solve_lp(flat_directions(problem), options, context.silent());
  solution.iterations += direction.iterations;
  solution.work += direction.work;
  if (direction.status != Status::unbounded) return;
  solution.status = Status::unbounded;
  solution.detail.clear();
  solution.ray = std::move(direction.ray);
}

}  // namespace bw::qp
