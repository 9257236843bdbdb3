// Maximum clique with a greedy colouring as the bound (Tomita and Seki), on bit sets (San Segundo).
// A clique has at most one vertex of each colour.
#pragma once

#include <array>
#include <bit>
#include <branchwork/search.hpp>

namespace examples {

template <int words>
struct Clique {
  static constexpr bw::Sense sense = bw::Sense::maximize;
  using Set = std::array<std::uint64_t, words>;
  using Solution = Set;

  struct Node {
    Set members;
    Set candidates;  // Adjacent to every member.
  };

  struct Coloured {
    int vertex;
    int colour;
  };
  using Colouring = std::array<Coloured, 64 * words>;

  static void flip(Set& set, int vertex) { set[vertex / 64] ^= std::uint64_t{1} << vertex % 64; }

  Node root() const {
    Node all{};
    for (int vertex = 0; vertex < std::ssize(neighbours); ++vertex) flip(all.candidates, vertex);
    return all;
  }

  // Each child adds one vertex, and leaves out those that its elder siblings added.
  void expand(Node& node, bw::Expansion<Clique>& out) const {
    const int size = out.depth();
    if (node.candidates == Set{}) return out.solution(node.members, size);
    Colouring order;
    for (int k = colour(node.candidates, out.cutoff() - size, order); k-- > 0;) {
      out.child(add(node, order[k].vertex), size + order[k].colour);
      flip(node.candidates, order[k].vertex);
    }
  }

  Node add(Node node, int vertex) const {
    flip(node.members, vertex);
    for (int w = 0; w < words; ++w) node.candidates[w] &= neighbours[vertex][w];
    return node;
  }

  // Lists the vertices whose colour exceeds `useless`, by rising colour, and returns their number.
  int colour(Set uncoloured, double useless, Colouring& order) const {
    int count = 0;
    for (int colour = 1; uncoloured != Set{}; ++colour) {
      Set free = uncoloured;
      for (int w = 0; w < words; ++w) {
        while (free[w] != 0) {
          const int vertex = 64 * w + std::countr_zero(free[w]);
          flip(free, vertex);
          flip(uncoloured, vertex);
          for (int v = w; v < words; ++v) free[v] &= ~neighbours[vertex][v];
          if (colour > useless) order[count++] = {vertex, colour};
        }
      }
    }
    return count;
  }

  void fingerprint(bw::ByteWriter& out) const { out.write(neighbours); }
  void save_node(const Node& node, bw::ByteWriter& out) const { out.write(node); }
  Node load_node(bw::ByteReader& in) const { return in.take<Node>(); }
  void save_solution(const Set& members, bw::ByteWriter& out) const { out.write(members); }
  Set load_solution(bw::ByteReader& in) const { return in.take<Set>(); }

  std::vector<Set> neighbours;
};

}  // namespace examples
