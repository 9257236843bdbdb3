// What the search costs for each node: on empty nodes, and against plain recursion on the clique example.
#include <benchmark/benchmark.h>

#include "../examples/clique.hpp"
#include "core/numerics.hpp"

namespace {

struct EmptyTree {
  using Node = int;
  using Solution = int;
  Node root() const { return 0; }
  void expand(Node depth, bw::Expansion<EmptyTree>& out) const {
    if (depth == 18) return;
    out.child(depth + 1, depth);
    out.child(depth + 1, depth);
  }
};

void count_nodes(benchmark::State& state, std::int64_t nodes) {
  state.counters["nodes"] = static_cast<double>(nodes);
  state.counters["nodes/s"] = {static_cast<double>(nodes), benchmark::Counter::kIsIterationInvariantRate};
}

void empty_nodes(benchmark::State& state, bw::NodeSelection selection) {
  std::int64_t nodes = 0;
  while (state.KeepRunning())
    nodes = bw::search(EmptyTree{}, {.threads = 1, .node_selection = selection}).nodes;
  count_nodes(state, nodes);
}
BENCHMARK_CAPTURE(empty_nodes, depth_first, bw::NodeSelection::depth_first)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(empty_nodes, best_estimate, bw::NodeSelection::best_estimate)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(empty_nodes, best_bound, bw::NodeSelection::best_bound)->Unit(benchmark::kMillisecond);

using Clique = examples::Clique<4>;

Clique random_graph() {
  constexpr int size = 200;
  bw::Random random(1);
  Clique graph{std::vector<Clique::Set>(size)};
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b < a; ++b) {
      if (random.uniform() >= 0.7) continue;
      Clique::flip(graph.neighbours[a], b);
      Clique::flip(graph.neighbours[b], a);
    }
  }
  return graph;
}

struct Recursion {
  void expand(Clique::Node node, int size) {
    ++nodes;
    if (node.candidates == Clique::Set{}) {
      best = std::max(best, size);
      return;
    }
    Clique::Colouring order;
    for (int k = graph.colour(node.candidates, best - size, order);
         k-- > 0 && size + order[k].colour > best;) {
      expand(graph.add(node, order[k].vertex), size + 1);
      Clique::flip(node.candidates, order[k].vertex);
    }
  }

  const Clique& graph;
  int best = 0;
  std::int64_t nodes = 0;
};

void clique_by_recursion(benchmark::State& state) {
  const Clique graph = random_graph();
  std::int64_t nodes = 0;
  while (state.KeepRunning()) {
    Recursion recursion{graph};
    recursion.expand(graph.root(), 0);
    benchmark::DoNotOptimize(nodes = recursion.nodes);
  }
  count_nodes(state, nodes);
}
BENCHMARK(clique_by_recursion)->Unit(benchmark::kMillisecond);

void clique_by_search(benchmark::State& state) {
  const Clique graph = random_graph();
  const bw::Options options{.threads = static_cast<int>(state.range(0)),
                            .node_selection = bw::NodeSelection::depth_first,
                            .deterministic = state.range(1) != 0};
  bw::SearchSetup<Clique> setup;
  setup.step = 1;
  std::int64_t nodes = 0;
  while (state.KeepRunning()) nodes = bw::search(graph, options, setup).nodes;
  count_nodes(state, nodes);
}
BENCHMARK(clique_by_search)
    ->ArgNames({"threads", "deterministic"})
    ->ArgsProduct({{1, 2}, {0, 1}})
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
