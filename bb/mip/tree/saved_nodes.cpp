// TreeProblem's nodes as bytes. Nodes of one batch share their common ancestors, as they do in memory.
// The working set is left out: it names cuts that only its worker has.
#include <algorithm>
#include <unordered_map>

#include "bb/mip/persistence.hpp"
#include "bb/mip/saved_checks.hpp"
#include "bb/mip/tree/tree_problem.hpp"

namespace bw::mip {

void TreeProblem::fingerprint(ByteWriter& out) const { out.write(environment_.persistence->fingerprint()); }

// A node is: the number of its last ancestor already written, or −1; the blocks below that; itself.
void TreeProblem::save_node(const Node& node, ByteWriter& out) const {
  auto& numbers = out.memo<std::unordered_map<const PathHeader*, std::int32_t>>();
  std::vector<const Path*> fresh;
  const Path* path = &node.path;
  for (; *path && !numbers.contains(path->operator->()); path = &(*path)->parent) fresh.push_back(path);
  out.write(*path ? numbers.at(path->operator->()) : -1, static_cast<std::int32_t>(fresh.size()));
  for (; !fresh.empty(); fresh.pop_back()) {
    const Path& block = *fresh.back();
    numbers.emplace(block.operator->(), static_cast<std::int32_t>(numbers.size()));
    out.write(static_cast<std::uint32_t>(block.items().size()));
    for (const BoundChange& change : block.items()) out.write(change.side, change.value);
  }
  out.write(node.branch.side, node.branch.value, node.parent_value, node.parent_objective);
}

Node TreeProblem::load_node(ByteReader& in) const {
  auto& blocks = in.memo<std::vector<Path>>();
  const auto take_change = [&](int lowest_side) {
    BoundChange change;
    in.read(change.side, change.value);
    require_saved(change.side >= lowest_side && change.variable() < environment_.problem().variables() &&
                      std::isfinite(change.value),
                  "bound of a node");
    return change;
  };
  Node node;
  const auto known = in.take<std::int32_t>();
  require_saved(known < std::ssize(blocks), "ancestor of a node");
  if (known >= 0) node.path = blocks[known];
  std::vector<BoundChange> changes;
  for (auto count = in.take<std::int32_t>(); count > 0; --count) {
    changes.clear();
    for (auto left = in.take<std::uint32_t>(); left > 0; --left) changes.push_back(take_change(0));
    node.path = Path({node.path, node.path ? node.path->level + 1 : 0, 0}, changes.size());
    std::ranges::copy(changes, node.path.items().begin());
    blocks.push_back(node.path);
  }
  node.branch = take_change(-1);
  in.read(node.parent_value, node.parent_objective);
  return node;
}

TreeProblem::Solution TreeProblem::load_solution(ByteReader& in) const {
  auto point = in.take<Solution>();
  check_saved_point(point, environment_.task);
  return point;
}

}  // namespace bw::mip
