#include "bb/mip/heuristics/start.hpp"

#include "bb/mip/heuristics/feasibility_jump.hpp"
#include "bb/mip/heuristics/sub_search.hpp"

namespace bw::mip {
namespace {

bool is_given(double value) { return !std::isnan(value); }

}  // namespace

bool has_start(const MipTask& task) { return std::ranges::any_of(task.start, is_given); }

void use_start(Subproblem& node) {
  constexpr std::int64_t work_limit = 500'000'000;
  const Environment& environment = node.environment;
  if (!has_start(environment.task)) return;
  const auto call = node.statistics.call(Technique::start);
  const std::int64_t before = node.solutions_found();

  std::vector<double> point = environment.task.start;
  point.resize(environment.task.problem.variables(), NAN);
  if (std::ranges::all_of(point, is_given)) node.try_task_point(point);

  std::vector<Fractional> wanted;
  for (const int j : environment.structure.integers) {
    if (is_given(environment.start[j])) wanted.push_back({j, std::round(environment.start[j])});
  }
  const double given =
      static_cast<double>(wanted.size()) / static_cast<double>(environment.structure.integers.size());
  // First all that is given, with what it implies, and then less and less of it.
  for (const double rate : {given + 0.2, 0.7 * given, 0.4 * given, 0.2 * given}) {
    if (node.solutions_found() > before || wanted.empty() || environment.task.make_relaxation) break;
    const std::vector<BoundChange> bounds = fix_in_order(node, wanted, rate);
    if (!bounds.empty()) search_within(node, bounds, work_limit);
  }
  if (node.solutions_found() == before && !wanted.empty()) {
    const JumpResult repaired = jump_to_feasibility(environment.structure, environment.start, work_limit / 20,
                                                    environment.options.seed, environment.context.limits);
    node.charge(0, repaired.work);
    if (repaired.point) node.try_point(*repaired.point);
  }
  call.count(node.solutions_found() - before);
}

}  // namespace bw::mip
