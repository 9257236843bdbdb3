// A binary heap of open nodes from which any node can be removed, since each knows its place.
#pragma once

#include "bb/search/nodes/open_node.hpp"

namespace bw::tree {

enum class Ranking : std::uint8_t { bound, estimate, breadth, user };

// A total order on nodes. Ties go to the newest node, which continues a dive; by breadth, to the oldest.
class NodeOrder {
 public:
  NodeOrder(Ranking ranking, const NodeStore& store) : ranking_(ranking), store_(&store) {}

  double key(const OpenNode& node) const {
    if (ranking_ == Ranking::bound) return node.bound;
    if (ranking_ == Ranking::estimate) return node.estimate;
    return ranking_ == Ranking::breadth ? node.depth : 0;
  }

  bool wins_tie(OpenNode* first, OpenNode* second) const {
    if (ranking_ == Ranking::user) {
      if (store_->tree().before(store_->payload(first), store_->payload(second))) return true;
      if (store_->tree().before(store_->payload(second), store_->payload(first))) return false;
    }
    return ranking_ == Ranking::breadth ? first->sequence < second->sequence
                                        : first->sequence > second->sequence;
  }

  bool operator()(OpenNode* first, OpenNode* second) const {
    return key(*first) != key(*second) ? key(*first) < key(*second) : wins_tie(first, second);
  }

 private:
  Ranking ranking_;
  const NodeStore* store_;
};

class NodeHeap {
 public:
  // `slot` says which of a node's places this heap keeps.
  NodeHeap(NodeOrder order, int slot) : order_(order), slot_(slot) {}

  const NodeOrder& order() const { return order_; }
  bool empty() const { return entries_.empty(); }
  std::size_t size() const { return entries_.size(); }
  OpenNode* operator[](std::size_t index) const { return entries_[index].node; }
  OpenNode* top() const { return entries_.front().node; }

  void push(OpenNode* node);
  void erase(OpenNode* node);

  // Drops the nodes whose bound has reached `cutoff`, and shows each to `dropped`.
  void prune(double cutoff, const std::function<void(OpenNode*)>& dropped);

 private:
  struct Entry {
    double key;
    OpenNode* node;
  };

  bool before(const Entry& first, const Entry& second) const {
    return first.key != second.key ? first.key < second.key : order_.wins_tie(first.node, second.node);
  }
  void put(std::size_t index, Entry entry) {
    entries_[index] = entry;
    entry.node->place[slot_] = static_cast<int>(index);
  }
  void sift_up(std::size_t index, Entry entry);
  void sift_down(std::size_t index, Entry entry);

  NodeOrder order_;
  int slot_;
  std::vector<Entry> entries_;
};

}  // namespace bw::tree
