#include "lp/simplex/run_simplex.hpp"

#include <algorithm>

namespace bw::lp {
namespace {

template <class T>
std::vector<T> copy(std::span<const T> values) {
  return {values.begin(), values.end()};
}

}  // namespace

Solution current_point(const Simplex& simplex) {
  Solution solution;
  solution.values = copy(simplex.values());
  solution.multipliers = copy(simplex.multipliers());
  solution.states = copy(simplex.states());
  return solution;
}

Solution run_simplex(Simplex& simplex, RelaxationLimits limits, const Log& log) {
  const std::int64_t before = simplex.iterations();
  const std::int64_t work_before = simplex.work();

  simplex.set_log(log.shows(LogLevel::progress) ? &log : nullptr);
  const Status status = simplex.solve(limits);
  simplex.set_log(nullptr);
  Solution solution = current_point(simplex);
  // The last basic point shows what conflicts, but its multipliers price nothing.
  if (status == Status::infeasible) std::ranges::fill(solution.multipliers, 0);
  solution.status = status;
  solution.iterations = simplex.iterations() - before;
  solution.work = simplex.work() - work_before;
  if (status == Status::infeasible) solution.ray = copy(simplex.farkas_ray());
  if (status == Status::unbounded) solution.ray = copy(simplex.primal_ray());
  return solution;
}

}  // namespace bw::lp
