#include "bb/mip/node/environment.hpp"

#include <cmath>

#include "qp/solve_qp.hpp"

namespace bw::mip {

Environment::Environment(const Run& run, const TreeModel& model)
    : Run(run),
      model(model),
      structure(model.problem, !model.problem.is_quadratic() && !is_opaque()),
      handlers(task, model) {
  for (const std::size_t j : handlers.map.in_task) {
    priority.push_back(j < task.priority.size() ? task.priority[j] : 0);
    start.push_back(j < task.start.size() ? task.start[j] : NAN);
  }
  has_priorities = std::ranges::any_of(priority, [](double value) { return value != 0; });
  if (options.integral_objective && structure.linear_objective && !enumerates())
    lattice = ObjectiveLattice::of(model.problem);
}

std::unique_ptr<Relaxation> Environment::make_relaxation() const {
  return is_opaque() ? task.make_relaxation() : bw::make_relaxation(model.problem, options);
}

}  // namespace bw::mip
