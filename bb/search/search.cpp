#include <tbb/task_arena.h>

#include <cmath>

#include "bb/search/checkpoint.hpp"
#include "bb/search/cluster/cluster_search.hpp"
#include "bb/search/conclusion.hpp"
#include "bb/search/scheduling/epoch_scheduler.hpp"
#include "bb/search/scheduling/sharing_scheduler.hpp"
#include "bb/search/threads.hpp"
#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"

namespace bw::tree {
namespace {

void check_setup(const detail::Tree& tree, const Options& options, const SearchControls& controls,
                 const std::vector<AnySolution>& starts) {
  validate(options);
  if (controls.keep < 1) throw Error("the search's `keep` must be 1 or more");
  if (!(controls.step >= 0 && controls.step < infinity))
    throw Error("the search's `step` must be finite, and 0 or more");
  if (std::isnan(controls.bound.value_or(0))) throw Error("the search's `bound` is NaN");
  for (const AnySolution& start : starts) {
    if (!std::isfinite(start.value)) throw Error("the value of a start solution is not finite");
  }
  if (!tree.can_save &&
      (controls.cluster != nullptr || !options.checkpoint.empty() || !options.resume.empty())) {
    throw Error(
        "checkpoints and clusters need a problem with fingerprint, save_node, load_node, save_solution and "
        "load_solution");
  }
  if (controls.cluster != nullptr && options.deterministic)
    throw Error("a deterministic search cannot run on a cluster");
}

SearchSummary search_here(Team& team, Ledger& ledger, Checkpoints& checkpoints, int threads) {
  std::unique_ptr<Scheduler> scheduler;
  if (ledger.options().deterministic) {
    scheduler = std::make_unique<EpochScheduler>(team, ledger, threads);
  } else {
    scheduler = std::make_unique<SharingScheduler>(team, ledger, threads, 1);
  }
  team.take_stock();
  while (scheduler->turn()) {
    if (!checkpoints.due()) continue;
    scheduler->rest();
    checkpoints.save();
  }
  scheduler->rest();
  team.take_stock();
  SearchSummary summary = conclude(ledger, ledger.here(), team.unresolved());
  summary.threads = threads;
  if (checkpoints.enabled()) checkpoints.save();
  return summary;
}

// Returns nothing if memory ran out on the way. By then the nodes have given theirs back.
std::optional<SearchSummary> search_with_team(detail::Tree& problem, Ledger& ledger,
                                              const SearchControls& controls, int threads,
                                              std::vector<AnySolution>& solutions) {
  Team team(problem, ledger);
  Checkpoints checkpoints(team, ledger, controls);
  const auto plant = [&] {
    if (checkpoints.enabled()) check_writable(ledger.options().checkpoint);
    for (const AnySolution& start : solutions) ledger.offer(start, {}, false);
    ledger.options().resume.empty() ? team.add_root(ledger.here().bound) : checkpoints.resume();
  };
  SearchSummary summary;
  if (controls.cluster != nullptr) {
    summary = search_on_cluster(*controls.cluster, team, ledger, checkpoints, threads, plant, solutions);
  } else {
    plant();
    try {
      summary = search_here(team, ledger, checkpoints, threads);
    } catch (const std::bad_alloc&) {
      return std::nullopt;
    }
  }
  for (int index = 0; index < team.size(); ++index) team[index].publish();
  summary.checkpoint_failure = checkpoints.failure();
  return summary;
}

}  // namespace
}  // namespace bw::tree

bw::SearchSummary bw::detail::run_search(Tree& problem, const Options& options,
                                         const SearchControls& controls,
                                         std::vector<AnySolution>& solutions) {
  tree::check_setup(problem, options, controls, solutions);
  tree::Ledger ledger(problem, options, controls);
  SearchSummary summary;
  with_threads(options.threads, [&](int threads) {
    const auto run = [&] {
      const auto ended = tree::search_with_team(problem, ledger, controls, threads, solutions);
      summary = ended ? *ended : conclude_out_of_memory(ledger, threads);
      if (controls.cluster == nullptr) solutions = ledger.solutions();
    };
    // While this thread waits for helpers, it must not take up an unrelated task of the caller's.
    threads == 1 ? run() : tbb::this_task_arena::isolate(run);
  });
  summary.objective = 0 + problem.sign * summary.objective;
  summary.bound = 0 + problem.sign * summary.bound;
  summary.seconds = ledger.seconds();
  return summary;
}
