// Open nodes and their memory. Each is a header followed by the problem's own node.
#pragma once

#include <array>
#include <mutex>
#include <vector>

#include "branchwork/search_engine.hpp"

namespace bw::tree {

struct OpenNode {
  double bound = 0;
  double estimate = 0;
  std::int64_t sequence = 0;  // Breaks ties in a heap.
  int depth = 0;
  std::array<int, 2> place = {};  // Its index in each heap of its pool.
  bool visited = false;           // It is making its children lazily, and has been counted.
  bool alive = false;             // The problem's node is constructed.
};

// Owns every node of a search, wherever it is listed, so an exception leaks none. Thread-safe.
class NodeArena {
 public:
  explicit NodeArena(detail::Tree& tree);
  NodeArena(const NodeArena&) = delete;
  NodeArena& operator=(const NodeArena&) = delete;
  ~NodeArena();

  void refill(std::vector<OpenNode*>& spare);
  void take_back(std::vector<OpenNode*>& spare);

  detail::Tree& tree() const { return tree_; }
  std::size_t payload_offset() const { return offset_; }

  static constexpr std::size_t batch = 512;

 private:
  struct Block {
    std::unique_ptr<std::byte[]> storage;
    std::byte* first;
    std::size_t count;
  };

  detail::Tree& tree_;
  std::size_t alignment_;
  std::size_t offset_;
  std::size_t stride_;
  std::mutex mutex_;
  std::vector<Block> blocks_;
  std::vector<OpenNode*> returned_;
};

// One thread's door to the arena. It may release a node that another store made.
class NodeStore {
 public:
  explicit NodeStore(NodeArena& arena)
      : arena_(arena),
        tree_(arena.tree()),
        offset_(arena.payload_offset()),
        needs_destroy_(tree_.needs_destroy) {}

  detail::Tree& tree() const { return tree_; }
  void* payload(OpenNode* node) const { return reinterpret_cast<std::byte*>(node) + offset_; }

  // The caller constructs the payload and sets `alive`.
  OpenNode* allocate(double bound, double estimate, int depth) {
    if (spare_.empty()) arena_.refill(spare_);
    OpenNode* node = spare_.back();
    spare_.pop_back();
    node->bound = bound;
    node->estimate = estimate;
    node->depth = depth;
    node->visited = false;
    return node;
  }

  void release(OpenNode* node) {
    if (needs_destroy_ && node->alive) tree_.destroy(payload(node));
    node->alive = false;
    spare_.push_back(node);
    if (spare_.size() > 2 * NodeArena::batch) arena_.take_back(spare_);
  }

 private:
  NodeArena& arena_;
  detail::Tree& tree_;
  std::size_t offset_;
  bool needs_destroy_;
  std::vector<OpenNode*> spare_;
};

}  // namespace bw::tree
