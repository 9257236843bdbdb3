// Odd-cycle cuts: of the literals on a cycle C of the conflict graph with odd length, at most (|C| − 1)/2 are
// true. With the length 1 − x_u − x_v on each edge, the cut is violated just if C is shorter than 1. The
// shortest odd cycle through a literal is the shortest path between its two copies in the bipartite double
// cover (Grötschel, Lovász and Schrijver).
#include <queue>
#include <set>

#include "bb/mip/basics/sparse_sum.hpp"
#include "bb/mip/cuts/separator.hpp"

namespace bw::mip {
namespace {

// A longer cycle is violated by under 0.05, which hardly moves the point.
constexpr double longest_cycle = 0.9;
// A triangle is left to the clique separator, which also extends it by literals at zero.
constexpr std::size_t fewest_cycle_literals = 5;
// Added to each edge, so that of equally violated cycles the one with fewest literals wins.
constexpr double length_of_a_step = 1e-3;
// Cliques give the stronger cuts, so cycles get only a part of a separator's budget.
constexpr int cycle_budget_divisor = 4;
constexpr Work work_of_listing_edges{5, 2};
constexpr Work work_of_scanning_edges{40, 3};

// The conflicts among the fractional literals.
struct FractionalGraph {
  std::vector<Literal> literals;
  std::vector<double> values;
  std::vector<int> start = {0};
  std::vector<int> adjacent;

  int size() const { return static_cast<int>(literals.size()); }
  std::span<const int> neighbours(int v) const {
    return {adjacent.data() + start[v], adjacent.data() + start[v + 1]};
  }
};

// Empty if the work would pass `limit`.
FractionalGraph fractional_graph(const SeparationInput& input, std::int64_t& work, std::int64_t limit) {
  const Implications& implications = input.implications;
  FractionalGraph graph;
  std::vector<int> vertex_of(2 * static_cast<std::size_t>(input.n), -1);
  for (const int j : input.structure.integers) {
    if (!input.is_binary(j) || input.slack(j) <= value_noise) continue;
    for (const Literal literal : Side::both(j)) {
      if (implications.cliques_with(literal).empty()) continue;
      vertex_of[literal.index()] = graph.size();
      graph.literals.push_back(literal);
      graph.values.push_back(literal.is_upper() ? 1 - input.x[j] : input.x[j]);
    }
  }
  std::vector<int> listed_for(graph.size(), -1);
  for (int v = 0; v < graph.size(); ++v) {
    listed_for[v] = v;
    const auto connect = [&](int literal) {
      const int u = vertex_of[literal];
      if (u < 0 || listed_for[u] == v) return;
      listed_for[u] = v;
      graph.adjacent.push_back(u);
    };
    connect(graph.literals[v].opposite().index());
    for (const int clique : implications.cliques_with(graph.literals[v])) {
      std::ranges::for_each(implications.cliques.indices(clique), connect);
      work += work_of_listing_edges.of(implications.cliques.length(clique));
    }
    if (work > limit) return {};
    graph.start.push_back(static_cast<int>(graph.adjacent.size()));
  }
  return graph;
}

// Dijkstra's method on the double cover, where copy 2v + p is vertex v after a number of steps with parity p.
// The cover is symmetric, so the search ends half way: at an edge between two copies of the same parity.
class OddCycleSearch {
 public:
  OddCycleSearch(const FractionalGraph& graph, std::int64_t& work)
      : graph_(graph),
        work_(work),
        distance_(2 * graph.literals.size(), infinity),
        parent_(distance_.size()) {}

  // A violated cycle, or none. It avoids the vertices before `source`, whose cycles have been searched.
  std::vector<int> from(int source) {
    for (const int copy : reached_) distance_[copy] = infinity;
    reached_.clear();
    queue_ = {};
    reach(2 * source, 0, -1);
    double shortest = longest_cycle;
    std::pair<int, int> closing_edge = {-1, -1};
    while (!queue_.empty() && 2 * queue_.top().first < shortest) {
      const auto [distance, copy] = queue_.top();
      queue_.pop();
      if (distance > distance_[copy]) continue;
      const int v = copy / 2;
      const int parity = copy % 2;
      work_ += work_of_scanning_edges.of(std::ssize(graph_.neighbours(v)));
      for (const int u : graph_.neighbours(v)) {
        if (u < source) continue;
        const double further =
            distance + length_of_a_step + std::max(0.0, 1 - graph_.values[v] - graph_.values[u]);
        if (further + distance_[2 * u + parity] < shortest) {
          shortest = further + distance_[2 * u + parity];
          closing_edge = {copy, 2 * u + parity};
        }
        if (2 * further < shortest) reach(2 * u + 1 - parity, further, copy);
      }
    }
    if (closing_edge.first < 0) return {};
    std::vector<int> walk;
    append_path(closing_edge.first, walk);
    std::ranges::reverse(walk);
    append_path(closing_edge.second, walk);
    return odd_cycle_in(walk);
  }

 private:
  using Label = std::pair<double, int>;  // A distance and its copy.

  void reach(int copy, double distance, int parent) {
    if (distance >= distance_[copy]) return;
    if (distance_[copy] == infinity) reached_.push_back(copy);
    distance_[copy] = distance;
    parent_[copy] = parent;
    queue_.emplace(distance, copy);
  }

  void append_path(int end, std::vector<int>& walk) const {
    for (int copy = end; copy >= 0; copy = parent_[copy]) walk.push_back(copy / 2);
  }

  // A closed walk of odd length falls into cycles, of which one is odd.
  static std::vector<int> odd_cycle_in(std::span<const int> walk) {
    std::vector<int> path;
    for (const int v : walk) {
      const auto earlier = std::ranges::find(path, v);
      if ((path.end() - earlier) % 2 == 1) return {earlier, path.end()};
      path.erase(earlier, path.end());
      path.push_back(v);
    }
    return {};
  }

  const FractionalGraph& graph_;
  std::int64_t& work_;
  std::vector<double> distance_;
  std::vector<int> parent_;
  std::vector<int> reached_;
  std::priority_queue<Label, std::vector<Label>, std::greater<>> queue_;
};

// A clique of literals that each conflict with the whole cycle, heaviest first. If one is true, all the
// others and the cycle are false, so it may have the cut's limit as its coefficient: an odd wheel.
std::vector<int> wheel_hubs(const FractionalGraph& graph, std::span<const int> cycle, std::int64_t& work) {
  std::vector<int> conflicts(graph.size());
  const auto count_conflicts = [&](int v) {
    for (const int u : graph.neighbours(v)) ++conflicts[u];
    work += work_of_listing_edges.of(std::ssize(graph.neighbours(v)));
  };
  std::ranges::for_each(cycle, count_conflicts);
  std::vector<int> candidates(graph.neighbours(cycle[0]).begin(), graph.neighbours(cycle[0]).end());
  std::ranges::stable_sort(candidates, std::greater(), [&](int v) { return graph.values[v]; });
  std::vector<int> hubs;
  for (const int v : candidates) {
    if (conflicts[v] < std::ssize(cycle) + std::ssize(hubs)) continue;
    hubs.push_back(v);
    count_conflicts(v);
  }
  return hubs;
}

class OddCycleSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    if (input.implications.cliques.columns() == 0) return;
    const std::int64_t limit = output.work_limit / cycle_budget_divisor;
    const FractionalGraph graph = fractional_graph(input, output.work, limit);
    OddCycleSearch search(graph, output.work);
    SparseSum sum(input.n);
    std::set<std::vector<int>> seen;
    for (int source = 0; source < graph.size() && output.work <= limit; ++source) {
      std::vector<int> cycle = search.from(source);
      std::ranges::sort(cycle);
      if (cycle.size() < fewest_cycle_literals || !seen.insert(cycle).second) continue;
      const std::vector<int> hubs = wheel_hubs(graph, cycle, output.work);
      output.offer(wheel_cut(graph, cycle, hubs, sum), input);
    }
  }

 private:
  static Cut wheel_cut(const FractionalGraph& graph, std::span<const int> cycle, std::span<const int> hubs,
                       SparseSum& sum) {
    const double most_true = static_cast<double>(cycle.size() - 1) / 2;
    Cut cut{.index = {}, .value = {}, .limit = most_true};
    sum.clear();
    const auto add = [&](Literal literal, double coefficient) {
      sum.add(literal.variable(), literal.is_upper() ? -coefficient : coefficient);
      if (literal.is_upper()) cut.limit -= coefficient;
    };
    for (const int v : cycle) add(graph.literals[v], 1);
    for (const int v : hubs) add(graph.literals[v], most_true);
    for (const int j : sum.indices()) {
      if (sum[j] != 0) cut.add(j, sum[j]);
    }
    return cut;
  }
};

}  // namespace

const SeparatorKind odd_cycle_separator{"odd-cycle cuts", &Options::odd_cycle_cuts,
                                        make_separator<OddCycleSeparator>};

}  // namespace bw::mip
