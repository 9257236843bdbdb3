#include "bb/search/nodes/open_node.hpp"

#include <algorithm>

namespace bw::tree {
namespace {

std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

void move_batch(std::vector<OpenNode*>& from, std::vector<OpenNode*>& to) {
  const std::size_t kept = from.size() - std::min(from.size(), NodeArena::batch);
  to.insert(to.end(), from.begin() + kept, from.end());
  from.resize(kept);
}

}  // namespace

NodeArena::NodeArena(detail::Tree& tree)
    : tree_(tree),
      alignment_(std::max(alignof(OpenNode), tree.node_alignment)),
      offset_(round_up(sizeof(OpenNode), alignment_)),
      stride_(round_up(offset_ + tree.node_size, alignment_)) {}

NodeArena::~NodeArena() {
  if (!tree_.needs_destroy) return;
  for (const Block& block : blocks_) {
    for (std::byte* at = block.first; at != block.first + block.count * stride_; at += stride_) {
      if (std::launder(reinterpret_cast<OpenNode*>(at))->alive) tree_.destroy(at + offset_);
    }
  }
}

void NodeArena::refill(std::vector<OpenNode*>& spare) {
  const std::scoped_lock lock(mutex_);
  if (!returned_.empty()) return move_batch(returned_, spare);
  // Blocks start small, for the many searches that stay small.
  const std::size_t count =
      std::clamp<std::size_t>((1 << 20) / stride_, 1, std::min(batch, 32 * (blocks_.size() + 1)));
  std::size_t room = count * stride_ + alignment_;
  auto storage = std::make_unique_for_overwrite<std::byte[]>(room);
  void* aligned = storage.get();
  auto* first = static_cast<std::byte*>(std::align(alignment_, count * stride_, aligned, room));
  for (std::size_t k = count; k-- > 0;) spare.push_back(new (first + k * stride_) OpenNode);
  blocks_.push_back({std::move(storage), first, count});
}

void NodeArena::take_back(std::vector<OpenNode*>& spare) {
  const std::scoped_lock lock(mutex_);
  move_batch(spare, returned_);
}

}  // namespace bw::tree
