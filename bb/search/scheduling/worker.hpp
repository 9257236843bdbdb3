// A worker expands the nodes of its own pool, a slice at a time, and takes no lock while it does.
// It is no thread: any thread may run it, one at a time, and a scheduler deals with it between slices.
#pragma once

#include "bb/search/ledger/ledger.hpp"
#include "bb/search/nodes/node_pool.hpp"

namespace bw::tree {

// The lowest bound among the nodes that were given up, and the reason for that one.
struct Unresolved {
  double bound = infinity;
  Status status = Status::numerical_failure;

  void merge(const Unresolved& other) {
    if (other.bound < bound) *this = other;
  }
};

// A slice ends at any of these. It expands one node at least.
struct Budget {
  SearchCounts counts;
  double seconds = infinity;
};

class alignas(64) Worker final : private detail::Step {
 public:
  Worker(int index, NodeArena& arena, Ledger& ledger);

  // Makes the workspace, unless it is there.
  void prepare();
  bool prepared() const { return prepared_; }
  void publish();
  void collect();

  // A deterministic worker sees only this snapshot and its own finds, and holds those back.
  void take_snapshot();
  void hand_in_solutions();

  void run(const Budget& budget);

  // The counts since the last call, and the pool as it is. It passes on a reason to halt.
  Census hand_in_counts();
  Census census() const;

  NodePool& pool() { return pool_; }
  const Unresolved& unresolved() const { return unresolved_; }
  const std::vector<OpenNode*>& set_aside() const { return set_aside_; }

 private:
  void expand(OpenNode* node);
  void settle_unusual(OpenNode* node);
  void give_up(OpenNode* node, Unresolved reason);
  bool look_around(double deadline);

  void* add_child(double child_bound, double estimate) override;
  void retract_child() override;
  void revisit(double remaining_bound) override;
  bool wants(double value) const override;
  void add_solution(AnySolution solution) override;
  void leave_unresolved(Status status, double node_bound) override;
  void stop(Status status) override;
  AnySolution incumbent() const override;
  double incumbent_value() const override;
  double global_bound() const override;
  void exclusively(const std::function<void()>& action) override { ledger_.herald().exclusively(action); }

  detail::Tree& tree_;
  Ledger& ledger_;
  const bool deterministic_;
  const bool lists_nodes_;
  const std::int64_t depth_limit_;
  NodeStore store_;
  NodePool pool_;
  bool prepared_ = false;
  std::shared_ptr<void> workspace_;

  // Of the present call of expand.
  std::size_t first_child_ = 0;
  bool unusual_ = false;  // It needs more than its children put in order.
  std::optional<double> revisit_bound_;
  std::optional<Unresolved> failure_;

  // The clock is read once in `stride_` nodes.
  int stride_ = 1;
  int countdown_ = 1;
  double last_look_ = 0;
  std::optional<Status> stopped_;
  bool slice_over_ = false;
  std::int64_t reported_open_ = 0;

  Unresolved unresolved_;
  std::vector<OpenNode*> set_aside_;  // Those same nodes, kept only for a checkpoint.

  std::atomic<double> own_cutoff_ = infinity;
  double own_threshold_ = infinity;
  AnySolution own_best_ = {nullptr, infinity};
  std::vector<AnySolution> found_;
};

}  // namespace bw::tree
