#include <cmath>

#include "bb/search/cluster/cluster_search.hpp"
#include "bb/search/cluster/ranks.hpp"
#include "bb/search/saving/checkpoint.hpp"
#include "bb/search/scheduling/conclusion.hpp"
#include "bb/search/scheduling/epoch_scheduler.hpp"
#include "bb/search/scheduling/sharing_scheduler.hpp"
#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"
#include "core/floating_point.hpp"
#include "core/parallel/threads.hpp"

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

SearchSummary search_on_threads(detail::Tree& problem, const Options& options, const SearchControls& controls,
                                std::vector<AnySolution>& solutions) {
  check_setup(problem, options, controls, solutions);
  const bool allows_threads = controls.cluster == nullptr || controls.cluster->allows_threads();
  SearchSummary summary;
  with_threads(allows_threads ? options.threads : 1, [&](int threads) {
    Ledger ledger(problem, options, controls, threads);
    // While this thread waits for helpers, it must not take up an unrelated task of the caller's.
    run_isolated(threads, [&] {
      const auto ended = search_with_team(problem, ledger, controls, threads, solutions);
      summary = ended ? *ended : conclude_out_of_memory(ledger, threads);
      if (controls.cluster == nullptr) solutions = ledger.solutions();
    });
    summary.seconds = ledger.seconds();
  });
  summary.objective = 0 + problem.sign * summary.objective;
  summary.bound = 0 + problem.sign * summary.bound;
  return summary;
}

}  // namespace
}  // namespace bw::tree

bw::SearchSummary bw::detail::run_search(Tree& problem, const Options& options,
                                         const SearchControls& controls,
                                         std::vector<AnySolution>& solutions) {
  const NoTraps no_traps;
  // The search inside a solve is covered by that solve's agreement.
  if (controls.cluster == nullptr || dynamic_cast<tree::Ranks*>(controls.cluster) != nullptr)
    return tree::search_on_threads(problem, options, controls, solutions);

  // The search itself compares the problems, watches the limits and gives all ranks one summary.
  tree::Ranks ranks(*controls.cluster, /*fingerprint=*/0, Limits());
  SearchSummary summary;
  ranks.agree([&] {
    SearchControls among_ranks = controls;
    among_ranks.cluster = &ranks;
    summary = tree::search_on_threads(problem, options, among_ranks, solutions);
    return std::string();
  });
  return summary;
}
