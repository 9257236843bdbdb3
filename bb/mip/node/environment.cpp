#include "bb/mip/node/environment.hpp"

#include <cmath>

#include "bb/mip/problem/memory_needs.hpp"
#include "bb/mip/symmetry/detection.hpp"
#include "qp/solve_qp.hpp"

namespace bw::mip {
namespace {

// With fewer, the whole tree costs less than the search for symmetries.
constexpr int least_integers_for_symmetry = 12;

}  // namespace

Environment::Environment(const Run& run, const TreeModel& model, std::span<const CutPointer> implied_rows)
    : Run(run),
      model(model),
      shared_structure(std::make_shared<const Structure>(
          model.problem, !model.problem.is_quadratic() && !is_opaque(), implied_rows)),
      structure(*shared_structure),
      handlers(task, model) {
  for (const std::size_t j : handlers.map.in_task) {
    priority.push_back(j < task.priority.size() ? task.priority[j] : 0);
    start.push_back(j < task.start.size() ? task.start[j] : NAN);
  }
  has_priorities = std::ranges::any_of(priority, [](double value) { return value != 0; });
  if (options.integral_objective && structure.linear_objective && !enumerates())
    lattice = ObjectiveLattice::of(model.problem);
}

std::vector<Permutation> Environment::find_symmetries(std::int64_t& work) const {
  if (!options.symmetry || nesting > 0 || enumerates() || has_handlers() || is_opaque() ||
      callbacks.branching_rule || std::ssize(structure.integers) < least_integers_for_symmetry ||
      !context.limits.has_room_for(bytes_of_symmetry(problem())))
    return {};
  std::vector<Permutation> permutations = find_generators(structure, context.limits, work);
  if (!permutations.empty()) add_conjugates(permutations, problem().variables(), work);
  return permutations;
}

std::unique_ptr<Relaxation> Environment::make_relaxation() const {
  return is_opaque() ? task.make_relaxation() : bw::make_relaxation(model.problem, options);
}

}  // namespace bw::mip
