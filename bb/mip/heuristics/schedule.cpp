#include "bb/mip/heuristics/schedule.hpp"

#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// A tree that ends within a millisecond is better off without heuristics.
constexpr double work_before_first_call = 1e6;
// Presolving and setting up a smaller model, by the nonzeros of the whole.
constexpr Work work_of_a_set_up{20'000'000, 1000};
// Searches inside searches multiply their set-ups.
constexpr int deepest_nesting = 2;
// One call may take this much, and so many times its share of all work so far.
constexpr double least_call_work = 2e7;
constexpr double largest_overdraft = 4;
// A call that returns at once still counts as this much, or it would come at every node.
constexpr double least_counted_work = 1e4;
// Until there is a solution, all shares are this many times as large.
constexpr double urgency_without_solution = 3;

// The factor on a heuristic's share. It is about 1 at first, from a prior of one success in three calls, and
// runs from a floor, for one that never succeeds, to about 3.
double merit(int successes, int calls) {
  constexpr double floor = 0.15;
  constexpr double prior_calls = 3;
  return floor + prior_calls * (successes + 1) / (calls + prior_calls);
}

}  // namespace

std::vector<const HeuristicKind*> usable_heuristics(const Environment& environment) {
  const Options& options = environment.options;
  if (options.heuristic_effort == 0) return {};
  std::vector<const HeuristicKind*> kinds = {
#define BW_HEURISTIC(kind) &(kind),
#include "bb/mip/heuristics/heuristics.def"
#undef BW_HEURISTIC
  };
  const bool allows_sub_models = environment.nesting < deepest_nesting && repays_sub_searches(environment);
  std::erase_if(kinds, [&](const HeuristicKind* kind) {
    return (kind->flag && !(options.*kind->flag)) || (kind->solves_sub_models() && !allows_sub_models);
  });
  return kinds;
}

bool run_heuristic(Heuristic& heuristic, const HeuristicKind& kind, Subproblem& node,
                   std::int64_t work_limit) {
  const auto call = node.statistics.call(kind.name);
  const std::int64_t before = node.solutions_found();
  HeuristicView view(node);
  heuristic.run(view, work_limit);
  call.count(node.solutions_found() - before);
  return node.solutions_found() > before;
}

HeuristicSchedule::HeuristicSchedule(const Environment& environment) {
  const double effort = environment.options.heuristic_effort;
  const auto set_up = static_cast<double>(work_of_a_set_up.of(environment.problem().a.nonzeros()));
  for (const HeuristicKind* kind : usable_heuristics(environment)) {
    const double first = kind->solves_sub_models() ? kind->set_ups_to_wait * set_up : work_before_first_call;
    if (kind->share > 0) entries_.push_back({kind, kind->make(0), kind->share * effort, first / effort});
  }
}

void HeuristicSchedule::run_due(Subproblem& node) {
  const auto own_work = static_cast<double>(node.work() - spent_);
  if (own_work < next_work_) return;
  next_work_ = infinity;
  for (Entry& entry : entries_) {
    if (own_work >= entry.next_work && node.relaxation.objective() < node.cutoff())
      run(entry, node, own_work);
    next_work_ = std::min(next_work_, entry.next_work);
  }
}

// The next call comes when the worker's own work has earned what this one took.
void HeuristicSchedule::run(Entry& entry, Subproblem& node, double own_work) {
  const std::int64_t before = node.work();
  const auto limit = static_cast<std::int64_t>(least_call_work + entry.share * largest_overdraft * own_work);
  if (run_heuristic(*entry.heuristic, *entry.kind, node, limit)) ++entry.successes;
  ++entry.calls;
  const std::int64_t taken = node.work() - before;
  spent_ += taken;
  const double urgency = node.cutoff() == infinity ? urgency_without_solution : 1;
  entry.next_work = own_work + (static_cast<double>(taken) + least_counted_work) /
                                   (entry.share * merit(entry.successes, entry.calls) * urgency);
}

}  // namespace bw::mip
