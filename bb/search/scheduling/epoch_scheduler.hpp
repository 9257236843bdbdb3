// The deterministic scheduler. A fixed number of workers each do an epoch of counted work against a
// snapshot of the incumbent. Then one thread merges their solutions, counts and learning in the workers'
// order, and deals out their best nodes. Threads and the clock decide only who runs a worker, and when.
#pragma once

#include "bb/search/scheduling/scheduler.hpp"

namespace bw::tree {

class EpochScheduler final : public Scheduler {
 public:
  EpochScheduler(Team& team, Ledger& ledger, int threads)
      : team_(team), ledger_(ledger), threads_(threads), start_(ledger.seconds()) {}

  bool turn() override;  // One epoch.
  void rest() override {}

 private:
  std::int64_t nodes_per_epoch() const;
  void deal();
  std::vector<Worker*> enlist();
  void run_epoch(const std::vector<Worker*>& busy);
  void merge();

  Team& team_;
  Ledger& ledger_;
  const int threads_;
  const double start_;
  SearchCounts done_;
  std::int64_t epochs_ = 0;
  double work_per_node_ = 1;
};

}  // namespace bw::tree
