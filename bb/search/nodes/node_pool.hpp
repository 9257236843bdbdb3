// One worker's open nodes, and the choice of the next.
//
// Children go on a stack, the preferred one on top. A selection is a rule for when the stack is parked
// in the heaps: never (depth first), after every node (best bound, breadth, a user's order), or when a
// plunge ends (best estimate). The nodes on the stack are near the last one, and so cheap to move to.
#pragma once

#include <algorithm>

#include "bb/search/nodes/node_heap.hpp"

namespace bw::tree {

class NodePool {
 public:
  NodePool(NodeStore& store, NodeSelection selection);

  // The next node with a bound below `cutoff`, or null. Those that it passes over are released.
  OpenNode* next(double cutoff) {
    while (diving_ && !stack_.empty()) {
      OpenNode* node = stack_.back();
      stack_.pop_back();
      if (node->bound < cutoff) return node;
      store_.release(node);
    }
    return choose(cutoff);
  }

  std::vector<OpenNode*>& stack() { return stack_; }
  void park(OpenNode* node);

  // What the choice depends on besides the cutoff.
  void set_conditions(bool has_solution, bool short_of_memory);
  void set_bound_elsewhere(double bound) { bound_elsewhere_ = bound; }

  // Removes a node for another worker: the best parked one, else the shallowest on the stack.
  OpenNode* give(bool by_bound);
  const NodeOrder& order(bool by_bound) const { return heap(by_bound).order(); }

  // Whether it matters that workers hold equally good nodes. Depth first, they only need some.
  bool ranks_nodes() const { return !diving_; }

  bool empty() const { return stack_.empty() && by_bound_.empty(); }
  std::size_t size() const { return stack_.size() + by_bound_.size(); }
  std::size_t parked() const { return by_bound_.size(); }
  OpenNode* operator[](std::size_t k) const { return k < parked() ? by_bound_[k] : stack_[k - parked()]; }
  double lowest_bound() const;
  double global_bound() const { return std::min(lowest_bound(), bound_elsewhere_); }
  void prune(double cutoff);

 private:
  // Nodes taken since the last jump to a parked one.
  struct Plunge {
    double floor = -infinity;  // The global bound at the jump.
    std::int64_t length = 0;
    int backtracks = 0;
    int depth = 0;
  };

  OpenNode* choose(double cutoff);
  OpenNode* continue_plunge(double cutoff);
  bool worth_plunging(const OpenNode& node, double cutoff);
  OpenNode* jump(double cutoff);
  void note_cutoff(double cutoff);
  OpenNode* unpark(bool by_bound);
  const NodeHeap& heap(bool by_bound) const { return by_bound || !two_heaps_ ? by_bound_ : by_choice_; }

  NodeStore& store_;
  NodeSelection selection_;
  Ranking ranking_;
  bool two_heaps_;
  bool diving_ = false;

  std::vector<OpenNode*> stack_;
  NodeHeap by_bound_;
  NodeHeap by_choice_;
  std::int64_t sequence_ = 0;

  Plunge plunge_;
  double bound_elsewhere_ = infinity;
  std::int64_t choices_ = 0;
  std::int64_t jumps_ = 0;
  double cutoff_ = infinity;
  std::int64_t cutoff_since_ = 0;
  bool prune_due_ = false;
};

}  // namespace bw::tree
