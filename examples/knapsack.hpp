// The 0-1 knapsack problem with Dantzig's bound. docs/search.md builds it step by step.
#pragma once

#include <algorithm>
#include <bitset>
#include <branchwork/search.hpp>
#include <random>

namespace examples {

struct Item {
  int weight;
  int value;
};

struct Knapsack {
  static constexpr bw::Sense sense = bw::Sense::maximize;
  using Solution = std::bitset<128>;

  // The items before `next` are decided.
  struct Node {
    int next, room, value;
    Solution taken;
  };

  Node root() const { return {0, capacity, 0, {}}; }

  void expand(const Node& node, bw::Expansion<Knapsack>& out) const {
    out.solution(node.taken, node.value);
    if (node.next == std::ssize(items)) return;
    const auto [weight, value] = items[node.next];
    if (weight <= node.room) {
      const Node with{node.next + 1, node.room - weight, node.value + value,
                      Solution(node.taken).set(node.next)};
      out.child(with, bound(with));
    }
    const Node without{node.next + 1, node.room, node.value, node.taken};
    out.child(without, bound(without));
  }

  // Fills the room greedily, and takes a fraction of the first item that does not fit.
  double bound(Node node) const {
    for (; node.next < std::ssize(items); ++node.next) {
      const auto [weight, value] = items[node.next];
      if (weight > node.room) return node.value + 1.0 * value * node.room / weight;
      node.room -= weight;
      node.value += value;
    }
    return node.value;
  }

  // For checkpoints and MPI.
  void fingerprint(bw::ByteWriter& out) const { out.write(items, capacity); }
  void save_node(const Node& node, bw::ByteWriter& out) const { out.write(node); }
  Node load_node(bw::ByteReader& in) const { return in.take<Node>(); }
  void save_solution(const Solution& taken, bw::ByteWriter& out) const { out.write(taken); }
  Solution load_solution(bw::ByteReader& in) const { return in.take<Solution>(); }

  std::vector<Item> items;  // Best value for weight first.
  int capacity = 0;
};

// Values that follow the weights closely make a knapsack hard.
inline Knapsack correlated_knapsack(int size) {
  std::mt19937 random(1);
  Knapsack knapsack;
  for (int k = 0; k < size; ++k) {
    const int weight = 1 + static_cast<int>(random() % 1000);
    knapsack.items.push_back({weight, weight + 100});
    knapsack.capacity += weight / 2;
  }
  std::ranges::stable_sort(knapsack.items,
                           [](Item a, Item b) { return a.value * b.weight > b.value * a.weight; });
  return knapsack;
}

}  // namespace examples
