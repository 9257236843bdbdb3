// The default scheduler. Each worker runs slices of a fraction of a millisecond, and between two it
// takes the one lock to report its counts and to trade with the exchange. The exchange holds a node for
// each worker that may run dry; when nodes are ranked, a trade also passes good ones to workers with
// worse. So the cost of sharing is paid by the slice, not by the node.
//
// A helper is a TBB task that runs workers while there is work and then ends. The calling thread does
// the same a turn at a time, and sleeps when it has none, so the search ends even if no task ever starts.
#pragma once

#include <tbb/task_group.h>

#include <condition_variable>
#include <exception>

#include "bb/search/scheduling/scheduler.hpp"

namespace bw::tree {

class SharingScheduler final : public Scheduler {
 public:
  // With several ranks, the calling thread sleeps only briefly, and limits on counts are split among all.
  SharingScheduler(Team& team, Ledger& ledger, int threads, int ranks);
  ~SharingScheduler() noexcept override;

  bool turn() override;
  void rest() override;

  // Removes some good nodes for another rank: any if it is idle, else only those below `its_bound`.
  std::vector<OpenNode*> donate(bool idle, double its_bound);
  void receive(const std::vector<OpenNode*>& nodes);
  bool ranks_nodes();

 private:
  using Lock = std::unique_lock<std::mutex>;
  static constexpr int nobody = -1;

  // What the scheduler knows of a worker, also while it runs.
  struct Seat {
    bool taken = false;
    Census census = {};
    double next_learning = 0;
  };

  void help();
  std::optional<SearchCounts> ungranted() const;
  int claim();
  void vacate(int index);
  bool run_slice(int index, Lock& lock);
  void work(Worker& worker, const Budget& budget, bool learns);
  void trade(NodePool& pool);
  OpenNode* take_from_exchange(const NodeOrder& order, bool best);
  void report(const SearchCounts& done = {});
  void announce(Lock& lock);
  void recruit();
  int workers_allowed() const;
  bool may_run() const { return !resting_ && !error_ && !ledger_.halted(); }
  void wait_for_helpers();

  Team& team_;
  Ledger& ledger_;
  const int threads_;
  const int ranks_;
  const double start_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Seat> seats_;
  int own_ = nobody;  // The calling thread's worker.
  int running_ = 0;
  int helpers_ = 0;
  int helpers_starting_ = 0;
  int allowed_ = 1;
  bool caller_waits_ = false;
  bool resting_ = true;
  bool by_bound_ = false;
  std::int64_t nodes_ = 0;
  SearchCounts granted_;
  std::exception_ptr error_;

  std::mutex learning_;              // Keeps publish and collect apart.
  std::atomic<bool> has_recruited_;  // Shows ThreadSanitizer that a helper starts after its recruitment.
  std::optional<tbb::task_group_context> context_;
  std::optional<tbb::task_group> tasks_;
};

}  // namespace bw::tree
