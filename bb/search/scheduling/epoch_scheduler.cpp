#include "bb/search/scheduling/epoch_scheduler.hpp"

#include <algorithm>

#include "core/parallel/threads.hpp"

namespace bw::tree {

bool EpochScheduler::turn() {
  if (ledger_.halted()) return false;
  while (team_.size() < std::min(workers_for(done_.nodes), ledger_.options().deterministic_workers))
    team_.hire();
  deal();
  const std::vector<Worker*> busy = enlist();
  if (busy.empty()) return false;
  run_epoch(busy);
  merge();
  return true;
}

// An epoch is a few per cent of the search so far, whatever a node costs. That bounds the work done
// under a stale incumbent, and keeps the number of barriers small.
std::int64_t EpochScheduler::nodes_per_epoch() const {
  return std::clamp<std::int64_t>(done_.nodes / (32 * team_.size()), 4, 4096);
}

void EpochScheduler::deal() {
  if (team_.size() == 1) return;
  const bool by_bound = epochs_ % 2 == 0;
  std::vector<NodePool*> pools;
  pools.reserve(team_.size());
  for (int index = 0; index < team_.size(); ++index) {
    pools.push_back(&team_[index].pool());
    pools.back()->set_conditions(ledger_.best_value() < infinity, ledger_.short_of_memory());
  }
  std::ranges::stable_sort(pools, {}, &NodePool::size);

  std::vector<OpenNode*> nodes;
  if (pools[0]->ranks_nodes()) {
    const std::size_t each = std::clamp<std::int64_t>(nodes_per_epoch() / 4, 2, 64);
    for (NodePool* pool : pools) {
      for (std::size_t k = 0; k < each && pool->parked() > 0; ++k) nodes.push_back(pool->give(by_bound));
    }
  }
  // The fullest pools in turn give a node for each empty one.
  const std::size_t empty = std::ranges::count_if(pools, &NodePool::empty);
  for (bool gave = true; gave && nodes.size() < empty;) {
    gave = false;
    for (auto pool = pools.rbegin(); pool != pools.rend() && nodes.size() < empty; ++pool) {
      if ((*pool)->size() < 2) continue;
      nodes.push_back((*pool)->give(by_bound));
      gave = true;
    }
  }
  std::ranges::stable_sort(pools, {}, &NodePool::size);
  std::ranges::stable_sort(nodes, pools[0]->order(by_bound));
  for (std::size_t k = 0; k < nodes.size(); ++k) pools[k % pools.size()]->park(nodes[k]);
}

// Readies the workers that have nodes, but no more of them than the node limit leaves nodes.
std::vector<Worker*> EpochScheduler::enlist() {
  double lowest = infinity;
  for (int index = 0; index < team_.size(); ++index) lowest = std::min(lowest, team_[index].census().bound);
  std::vector<Worker*> busy;
  const std::int64_t most = ledger_.remaining().nodes;
  for (int index = 0; index < team_.size() && std::ssize(busy) < most; ++index) {
    Worker& worker = team_[index];
    if (worker.pool().empty()) continue;
    if (!worker.prepared()) {
      worker.prepare();
      if (index > 0) worker.collect();
    }
    worker.take_snapshot();
    worker.pool().set_bound_elsewhere(lowest);
    busy.push_back(&worker);
  }
  return busy;
}

void EpochScheduler::run_epoch(const std::vector<Worker*>& busy) {
  Budget budget{share_of(ledger_.remaining(), static_cast<int>(busy.size()))};
  const double work = std::min(work_per_node_ * static_cast<double>(nodes_per_epoch()), 1e18);
  budget.counts.work = std::min(budget.counts.work, static_cast<std::int64_t>(std::ceil(work)));
  if (threads_ == 1 || busy.size() == 1 || ledger_.seconds() - start_ < seconds_alone) {
    for (Worker* worker : busy) worker->run(budget);
    return;
  }
  run_in_parallel(static_cast<int>(busy.size()), [&](int k) { busy[k]->run(budget); });
}

void EpochScheduler::merge() {
  Census all;
  for (int index = 0; index < team_.size(); ++index) all += team_[index].hand_in_counts();
  // A solution limit reached in this epoch came before the limit on a count that ended it.
  for (int index = 0; index < team_.size(); ++index) team_[index].hand_in_solutions();
  ledger_.report(all);
  ledger_.herald().announce();

  ++epochs_;
  done_ += all.counts;
  // Nodes near the root cost far more than later ones, so the average follows the recent epochs.
  const double latest =
      static_cast<double>(all.counts.work) / static_cast<double>(std::max<std::int64_t>(all.counts.nodes, 1));
  work_per_node_ = std::max(1.0, 0.75 * work_per_node_ + 0.25 * latest);

  if (ledger_.options().deterministic_workers == 1) return;
  for (int index = 0; index < team_.size(); ++index) team_[index].publish();
  for (int index = 0; index < team_.size(); ++index) team_[index].collect();
}

}  // namespace bw::tree
