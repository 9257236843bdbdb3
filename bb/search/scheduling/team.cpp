#include "bb/search/scheduling/team.hpp"

#include <span>
#include <utility>

namespace bw::tree {

void Team::add_root(double bound) {
  OpenNode* root = store_.allocate(bound, bound, 0);
  store_.tree().make_root(store_.payload(root));
  root->alive = true;
  add(root);
}

void Team::take_stock() {
  for (OpenNode* node : std::exchange(exchange_, {})) add(node);
  Census all;
  for (const auto& worker : workers_) {
    worker->pool().prune(ledger_.cutoff());
    all += worker->hand_in_counts();
  }
  ledger_.report(all);
  ledger_.herald().announce();
}

Unresolved Team::unresolved() const {
  Unresolved lowest;
  for (const auto& worker : workers_) lowest.merge(worker->unresolved());
  return lowest;
}

std::vector<OpenNode*> Team::nodes_to_save() {
  std::vector<OpenNode*> nodes = exchange_;
  for (const auto& worker : workers_) {
    const std::size_t first = nodes.size();
    for (std::size_t k = 0; k < worker->pool().size(); ++k) nodes.push_back(worker->pool()[k]);
    // Nodes parked at about the same time are relatives, and share most when they are in one batch.
    std::ranges::sort(std::span(nodes).subspan(first, worker->pool().parked()), {}, &OpenNode::sequence);
    nodes.insert(nodes.end(), worker->set_aside().begin(), worker->set_aside().end());
  }
  return nodes;
}

}  // namespace bw::tree
