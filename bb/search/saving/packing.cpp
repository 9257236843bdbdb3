#include "bb/search/saving/packing.hpp"

#include <algorithm>
#include <cmath>

namespace bw::tree {
namespace {

void expect_end(const ByteReader& in) {
  if (!in.empty()) throw Error("the search problem loads less than it saves");
}

}  // namespace

std::uint64_t fingerprint_of(detail::Tree& tree) {
  ByteWriter out;
  tree.fingerprint(out);
  return hash_bytes(out.bytes());
}

std::string pack_nodes(const NodeStore& store, std::span<OpenNode* const> nodes) {
  ByteWriter out;
  out.write(std::uint64_t{nodes.size()});
  for (OpenNode* node : nodes) {
    out.write(node->bound, node->estimate, node->depth, std::uint8_t{node->visited});
    store.tree().save_node(store.payload(node), out);
  }
  return std::move(out).bytes();
}

void pack_in_batches(const NodeStore& store, std::span<OpenNode* const> nodes,
                     const std::function<void(std::string)>& take) {
  constexpr std::size_t batch = 16384;
  for (std::size_t first = 0; first < nodes.size(); first += batch) {
    take(pack_nodes(store, nodes.subspan(first, std::min(batch, nodes.size() - first))));
  }
}

std::vector<OpenNode*> unpack_nodes(NodeStore& store, std::string_view batch) {
  ByteReader in(batch);
  std::vector<OpenNode*> nodes;
  for (auto count = in.take<std::uint64_t>(); count > 0; --count) {
    OpenNode* node = nodes.emplace_back(store.allocate(0, 0, 0));
    in.read(node->bound, node->estimate, node->depth);
    constexpr int deepest = 1 << 30;
    if (std::isnan(node->bound) || std::isnan(node->estimate) || node->depth < 0 || node->depth > deepest)
      throw Error("a saved node has an impossible bound or depth");
    node->visited = in.take<std::uint8_t>() != 0;
    store.tree().load_node(store.payload(node), in);
    node->alive = true;
  }
  expect_end(in);
  return nodes;
}

std::string pack_solutions(detail::Tree& tree, std::span<const AnySolution> solutions) {
  ByteWriter out;
  out.write(std::uint64_t{solutions.size()});
  for (const auto& [solution, value] : solutions) {
    out.write(value);
    tree.save_solution(solution.get(), out);
  }
  return std::move(out).bytes();
}

std::vector<AnySolution> unpack_solutions(detail::Tree& tree, std::string_view bytes) {
  ByteReader in(bytes);
  std::vector<AnySolution> solutions;
  for (auto count = in.take<std::uint64_t>(); count > 0; --count) {
    const auto value = in.take<double>();
    if (!std::isfinite(value)) throw Error("a saved solution has no finite value");
    solutions.push_back({tree.load_solution(in), value});
  }
  expect_end(in);
  return solutions;
}

}  // namespace bw::tree
