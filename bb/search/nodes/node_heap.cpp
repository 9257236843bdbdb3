#include "bb/search/nodes/node_heap.hpp"

namespace bw::tree {

void NodeHeap::push(OpenNode* node) {
  entries_.emplace_back();
  sift_up(entries_.size() - 1, {order_.key(*node), node});
}

void NodeHeap::erase(OpenNode* node) {
  const std::size_t index = node->place[slot_];
  const Entry last = entries_.back();
  entries_.pop_back();
  if (index == entries_.size()) return;
  index > 0 && before(last, entries_[(index - 1) / 2]) ? sift_up(index, last) : sift_down(index, last);
}

void NodeHeap::prune(double cutoff, const std::function<void(OpenNode*)>& dropped) {
  std::size_t kept = 0;
  for (const Entry& entry : entries_) {
    entry.node->bound < cutoff ? put(kept++, entry) : dropped(entry.node);
  }
  if (kept == entries_.size()) return;
  entries_.resize(kept);
  for (std::size_t index = kept / 2; index-- > 0;) sift_down(index, entries_[index]);
}

void NodeHeap::sift_up(std::size_t index, Entry entry) {
  for (; index > 0 && before(entry, entries_[(index - 1) / 2]); index = (index - 1) / 2) {
    put(index, entries_[(index - 1) / 2]);
  }
  put(index, entry);
}

void NodeHeap::sift_down(std::size_t index, Entry entry) {
  for (std::size_t child = 2 * index + 1; child < entries_.size(); child = 2 * index + 1) {
    if (child + 1 < entries_.size() && before(entries_[child + 1], entries_[child])) ++child;
    if (!before(entries_[child], entry)) break;
    put(index, entries_[child]);
    index = child;
  }
  put(index, entry);
}

}  // namespace bw::tree
