// A knapsack with a weak bound, so that trees are large, and its answer by dynamic programming.
#pragma once

#include <tbb/global_control.h>

#include <algorithm>
#include <array>

#include "branchwork/search.hpp"
#include "core/numerics.hpp"

namespace bw::testing {

struct Knapsack {
  static constexpr Sense sense = Sense::maximize;
  struct Node {
    int next = 0, weight = 0, value = 0;
    std::uint32_t chosen = 0;
  };
  using Solution = std::uint32_t;

  Knapsack(int size, int seed) : remaining(size + 1) {
    Random random(seed);
    for (int k = 0; k < size; ++k) {
      weights.push_back(random.between(10, 99));
      values.push_back(weights.back() + random.between(0, 30));
      capacity += weights.back() * 3 / 5;
    }
    for (int k = size; k-- > 0;) remaining[k] = remaining[k + 1] + values[k];
  }

  Node root() const { return {}; }

  template <class Out>
  void expand(const Node& node, Out& out) const {
    out.count(1, 3 + node.next);
    const int k = node.next;
    if (k == std::ssize(weights)) return out.solution(node.chosen, node.value);
    if (node.weight + weights[k] <= capacity) {
      out.child({k + 1, node.weight + weights[k], node.value + values[k], node.chosen | 1U << k},
                node.value + remaining[k], node.value + values[k] + remaining[k + 1] / 2.0);
    }
    out.child({k + 1, node.weight, node.value, node.chosen}, node.value + remaining[k + 1],
              node.value + remaining[k + 1] / 2.0);
  }

  void fingerprint(ByteWriter& out) const { out.write(weights, values, capacity); }
  void save_node(const Node& node, ByteWriter& out) const { out.write(node); }
  Node load_node(ByteReader& in) const { return in.take<Node>(); }
  void save_solution(Solution solution, ByteWriter& out) const { out.write(solution); }
  Solution load_solution(ByteReader& in) const { return in.take<Solution>(); }

  int optimum() const {
    std::vector<int> best(capacity + 1);
    for (std::size_t k = 0; k < weights.size(); ++k) {
      for (int room = capacity; room >= weights[k]; --room) {
        best[room] = std::max(best[room], best[room - weights[k]] + values[k]);
      }
    }
    return best.back();
  }

  // −1 if the items do not fit.
  int value_of(Solution chosen) const {
    int weight = 0;
    int value = 0;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      weight += (chosen >> k & 1) * weights[k];
      value += (chosen >> k & 1) * values[k];
    }
    return weight <= capacity ? value : -1;
  }

  std::vector<int> weights, values, remaining;
  int capacity = 0;
};

// Lets a test run more threads than the machine has cores.
struct ManyThreads {
  tbb::global_control control{tbb::global_control::max_allowed_parallelism, 64};
};

inline constexpr std::array all_selections = {
    NodeSelection::best_estimate,         NodeSelection::best_bound,
    NodeSelection::depth_first,           NodeSelection::breadth_first,
    NodeSelection::depth_then_best_bound, NodeSelection::depth_then_breadth};

}  // namespace bw::testing
