#include "bb/mip/heuristics/start.hpp"

#include "bb/mip/heuristics/fixing.hpp"
#include "bb/mip/moves/weighted_search.hpp"

namespace bw::mip {
namespace {

// Completing a start may take half a second for each search, and a twentieth of that for local moves.
constexpr std::int64_t work_of_a_completion = 500'000'000;
constexpr std::int64_t work_of_a_repair = work_of_a_completion / 20;
// The first search fixes all that is given, and up to this share more that follows from it.
constexpr double implied_share = 0.2;
// Later ones keep only these shares of it.
constexpr std::array kept_shares = {0.7, 0.4, 0.2};

bool is_given(double value) { return !std::isnan(value); }

}  // namespace

bool has_start(const MipTask& task) { return std::ranges::any_of(task.start, is_given); }

void use_start(Subproblem& node) {
  const Environment& environment = node.environment;
  if (!has_start(environment.task)) return;
  const auto call = node.statistics.call("start");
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
  HeuristicView view(node);
  const auto search_fixing = [&](double rate) {
    if (node.solutions_found() > before || wanted.empty() || environment.is_opaque()) return;
    if (auto bounds = fix_in_order(view, wanted, rate))
      view.search_within({std::move(*bounds)}, work_of_a_completion);
  };
  search_fixing(given + implied_share);
  for (const double share : kept_shares) search_fixing(share * given);
  if (node.solutions_found() == before && !wanted.empty()) {
    WeightedSearch repair(environment.structure, environment.start, environment.options.seed);
    const auto repaired =
        repair.run(WeightedSearch::Goal::first_point, infinity, work_of_a_repair, environment.context.limits);
    node.charge(0, repair.work());
    if (repaired) node.try_point(*repaired);
  }
  call.count(node.solutions_found() - before);
}

}  // namespace bw::mip
