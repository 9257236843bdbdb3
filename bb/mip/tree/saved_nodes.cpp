// TreeProblem's nodes as bytes. Nodes of one batch share their common ancestors, as they do in memory.
// The working set is left out: it names cuts that only its worker has.
#include <algorithm>
#include <unordered_map>

#include "bb/mip/problem/saved_checks.hpp"
#include "bb/mip/tree/tree_problem.hpp"

namespace bw::mip {
namespace {

// A step's entries are bounds, each as its side and its value, and rows, each as this mark and the cut.
constexpr std::int32_t mark_of_a_row = -2;

}  // namespace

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
    out.write(static_cast<std::uint32_t>(block.items().size() + block->rows().size()));
    for (const BoundChange& change : block.items()) out.write(change.side.index(), change.value);
    for (const CutPointer& row : block->rows()) {
      out.write(mark_of_a_row);
      save(*row, out);
    }
  }
  out.write(node.branch.side.index(), node.branch.value, node.parent_value, node.parent_objective);
}

Node TreeProblem::load_node(ByteReader& in) const {
  const int variables = environment_.problem().variables();
  auto& blocks = in.memo<std::vector<Path>>();
  Node node;
  const auto known = in.take<std::int32_t>();
  require_saved(known < std::ssize(blocks), "ancestor of a node");
  if (known >= 0) node.path = blocks[known];
  for (auto count = in.take<std::int32_t>(); count > 0; --count) {
    std::vector<BoundChange> changes;
    PathExtras extras;
    for (auto left = in.take<std::uint32_t>(); left > 0; --left) {
      const auto side = in.take<std::int32_t>();
      if (side == mark_of_a_row) {
        extras.rows.push_back(load_cut(in, variables));
        require_saved(extras.rows.back()->scope == Scope::node, "row of a node");
      } else {
        changes.push_back({Side::at(side), in.take<double>()});
        check_saved_change(changes.back(), variables);
      }
    }
    node.path = extend(node.path, 0, changes, std::move(extras));
    blocks.push_back(node.path);
  }
  node.branch.side = Side::at(in.take<std::int32_t>());
  in.read(node.branch.value, node.parent_value, node.parent_objective);
  if (node.branch.side != Side()) check_saved_change(node.branch, variables);
  return node;
}

TreeProblem::Solution TreeProblem::load_solution(ByteReader& in) const {
  auto point = in.take<Solution>();
  check_saved_point(point, environment_.task);
  return point;
}

}  // namespace bw::mip
