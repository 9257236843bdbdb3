#include "bb/search/nodes/node_pool.hpp"

#include <algorithm>

namespace bw::tree {
namespace {

constexpr int jumps_per_best_bound = 5;

Ranking ranking_of(NodeSelection selection, bool has_order) {
  if (has_order) return Ranking::user;
  if (selection == NodeSelection::best_estimate) return Ranking::estimate;
  const bool broad =
      selection == NodeSelection::breadth_first || selection == NodeSelection::depth_then_breadth;
  return broad ? Ranking::breadth : Ranking::bound;
}

}  // namespace

NodePool::NodePool(NodeStore& store, NodeSelection selection)
    : store_(store),
      selection_(selection),
      ranking_(ranking_of(selection, store.tree().has_order)),
      two_heaps_(ranking_ != Ranking::bound),
      by_bound_({Ranking::bound, store}, 0),
      by_choice_({ranking_, store}, 1) {
  set_conditions(false, false);
}

void NodePool::set_conditions(bool has_solution, bool short_of_memory) {
  const bool until_solution =
      selection_ == NodeSelection::depth_then_best_bound || selection_ == NodeSelection::depth_then_breadth;
  const bool deep = selection_ == NodeSelection::depth_first || (until_solution && !has_solution);
  diving_ = short_of_memory || (deep && ranking_ != Ranking::user);
}

void NodePool::park(OpenNode* node) {
  node->sequence = ++sequence_;
  by_bound_.push(node);
  if (two_heaps_) by_choice_.push(node);
}

OpenNode* NodePool::unpark(bool by_bound) {
  OpenNode* node = heap(by_bound).top();
  by_bound_.erase(node);
  if (two_heaps_) by_choice_.erase(node);
  return node;
}

OpenNode* NodePool::choose(double cutoff) {
  ++choices_;
  note_cutoff(cutoff);
  if (ranking_ == Ranking::estimate) {
    if (OpenNode* node = continue_plunge(cutoff)) return node;
  }
  // The preferred child must win a tie.
  if (ranking_ == Ranking::breadth) std::ranges::reverse(stack_);
  for (OpenNode* node : stack_) node->bound < cutoff ? park(node) : store_.release(node);
  stack_.clear();
  return jump(cutoff);
}

// A sweep frees the nodes that a better cutoff has closed. It waits until its cost is shared by enough nodes.
void NodePool::note_cutoff(double cutoff) {
  if (cutoff != cutoff_) {
    cutoff_ = cutoff;
    cutoff_since_ = choices_;
    prune_due_ = true;
  }
  if (prune_due_ && (choices_ - cutoff_since_ + 1) * 256 >= std::ssize(by_bound_)) prune(cutoff);
}

OpenNode* NodePool::continue_plunge(double cutoff) {
  const std::int64_t most_backtracks = std::min<std::int64_t>(20 + choices_ / 200, 500);
  // A dive among unbounded integers may never end.
  if (plunge_.length > 1000 + choices_ / 4) return nullptr;
  while (!stack_.empty()) {
    OpenNode* node = stack_.back();
    const bool backtracks = node->depth <= plunge_.depth;
    if (backtracks && plunge_.backtracks >= most_backtracks) break;
    stack_.pop_back();
    if (node->bound >= cutoff) {
      store_.release(node);
    } else if (worth_plunging(*node, cutoff)) {
      ++plunge_.length;
      plunge_.backtracks += backtracks;
      plunge_.depth = node->depth;
      return node;
    } else {
      park(node);
    }
  }
  return nullptr;
}

// A plunge stays within a share of the gap. The longer the incumbent has stood, the likelier it is
// optimal; every node below the cutoff must then be solved anyway, so the share grows.
bool NodePool::worth_plunging(const OpenNode& node, double cutoff) {
  if (plunge_.floor == -infinity) plunge_.floor = node.bound;
  if (cutoff == infinity || node.bound <= plunge_.floor) return true;
  const double staleness =
      static_cast<double>(choices_ - cutoff_since_) / static_cast<double>(choices_ + 100);
  const double share = (node.depth > plunge_.depth ? 0.5 : 0.25) + 0.5 * staleness;
  return node.bound - plunge_.floor <= share * (cutoff - plunge_.floor);
}

OpenNode* NodePool::jump(double cutoff) {
  const bool by_bound = ranking_ == Ranking::estimate && ++jumps_ % jumps_per_best_bound == 0;
  while (!by_bound_.empty()) {
    const double lowest = by_bound_.top()->bound;
    if (lowest >= cutoff) {
      prune(cutoff);
      break;
    }
    OpenNode* node = unpark(by_bound);
    if (node->bound < cutoff) {
      plunge_ = {.floor = std::min(lowest, bound_elsewhere_), .depth = node->depth};
      return node;
    }
    store_.release(node);
  }
  return nullptr;
}

OpenNode* NodePool::give(bool by_bound) {
  if (!by_bound_.empty()) return unpark(by_bound);
  // Of the shallowest siblings, the one that this worker would have reached first.
  auto place = stack_.begin();
  while (place + 2 < stack_.end() && place[1]->depth == place[0]->depth) ++place;
  OpenNode* node = *place;
  stack_.erase(place);
  return node;
}

double NodePool::lowest_bound() const {
  double lowest = by_bound_.empty() ? infinity : by_bound_.top()->bound;
  for (const OpenNode* node : stack_) lowest = std::min(lowest, node->bound);
  return lowest;
}

void NodePool::prune(double cutoff) {
  prune_due_ = false;
  by_choice_.prune(cutoff, [](OpenNode*) {});
  by_bound_.prune(cutoff, [&](OpenNode* node) { store_.release(node); });
  std::erase_if(stack_, [&](OpenNode* node) {
    const bool closed = node->bound >= cutoff;
    if (closed) store_.release(node);
    return closed;
  });
}

}  // namespace bw::tree
