// The workers of one process and all its open nodes. It takes no lock; a scheduler says who may use it.
#pragma once

#include "bb/search/scheduling/worker.hpp"

namespace bw::tree {

class Team {
 public:
  Team(detail::Tree& tree, Ledger& ledger) : ledger_(ledger), arena_(tree), store_(arena_) { hire(); }

  int size() const { return static_cast<int>(workers_.size()); }
  Worker& operator[](int index) { return *workers_[index]; }
  void hire() { workers_.push_back(std::make_unique<Worker>(size(), arena_, ledger_)); }

  // A few nodes that belong to no worker.
  std::vector<OpenNode*>& exchange() { return exchange_; }
  // For the thread that called the search.
  NodeStore& store() { return store_; }

  // The rest is for when no worker runs.

  void add_root(double bound);
  void add(OpenNode* node) { workers_[0]->pool().park(node); }
  // Frees the nodes that the cutoff has closed, and reports the exact state to the ledger.
  void take_stock();
  Unresolved unresolved() const;
  std::vector<OpenNode*> nodes_to_save();

 private:
  Ledger& ledger_;
  NodeArena arena_;
  NodeStore store_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::vector<OpenNode*> exchange_;
};

}  // namespace bw::tree
