#include "bb/mip/heuristics/heuristic.hpp"

#include "bb/mip/heuristics/sub_search.hpp"

namespace bw::mip {

bool run_heuristic(Heuristic& heuristic, Technique technique, Subproblem& node, std::int64_t work_limit) {
  const auto call = node.statistics.call(technique);
  const std::int64_t before = node.solutions_found();
  heuristic.run(node, work_limit);
  call.count(node.solutions_found() - before);
  return node.solutions_found() > before;
}

HeuristicSchedule::HeuristicSchedule(const Environment& environment) {
  const Options& options = environment.options;
  // Sub-searches have a set-up cost that only a tree of some size repays.
  const double set_up = 2e7 + 1000.0 * environment.problem().a.nonzeros();
  const auto add = [&](bool enabled, std::unique_ptr<Heuristic> heuristic, Technique technique, double share,
                       double first) {
    if (enabled && options.heuristic_effort > 0) {
      entries_.push_back({std::move(heuristic), technique, share * options.heuristic_effort,
                          first / options.heuristic_effort});
    }
  };
  add(options.rounding, make_rounding(), Technique::rounding, 0.01, 1e6);
  add(options.diving, make_diving(), Technique::diving, 0.06, 1e6);
  const bool sub_searches = environment.nesting < 2 && repays_sub_searches(environment);
  add(options.rins && sub_searches, make_rins(), Technique::rins, 0.12, set_up);
  add(options.rens && sub_searches, make_rens(), Technique::rens, 0.04, 4 * set_up);
}

void HeuristicSchedule::run_due(Subproblem& node) {
  const auto own_work = static_cast<double>(node.work() - spent_);
  if (own_work < next_work_) return;
  next_work_ = infinity;
  for (Entry& entry : entries_) {
    if (own_work >= entry.next_work && node.relaxation.objective() < node.cutoff()) {
      const std::int64_t before = node.work();
      const auto limit = static_cast<std::int64_t>(2e7 + entry.share * 4 * own_work);
      entry.successes += run_heuristic(*entry.heuristic, entry.technique, node, limit) ? 1 : 0;
      ++entry.calls;
      spent_ += node.work() - before;
      const double urgency = node.cutoff() == infinity ? 3 : 1;
      const double success = 0.15 + 3.0 * (entry.successes + 1) / (entry.calls + 3);
      entry.next_work =
          own_work + static_cast<double>(node.work() - before + 10000) / (entry.share * success * urgency);
    }
    next_work_ = std::min(next_work_, entry.next_work);
  }
}

}  // namespace bw::mip
