#include <gmock/gmock.h>

#include <map>

#include "knapsack.hpp"

namespace bw::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// A tree written out by hand: a node is a letter, and its script says what expanding it does.
struct Scripted {
  using Node = char;
  using Solution = char;
  using Out = Expansion<Scripted>;
  Node root() const { return 'r'; }
  void expand(Node node, Out& out) {
    visits += node;
    if (const auto found = script.find(node); found != script.end()) found->second(out);
  }
  std::map<char, std::function<void(Out&)>> script;
  std::string visits = {};
};

auto children(char first, double first_bound, char second, double second_bound) {
  return [=](Scripted::Out& out) {
    out.child(first, first_bound);
    out.child(second, second_bound);
  };
}

auto solution(double value) {
  return [=](Scripted::Out& out) { out.solution('s', value); };
}

TEST(Search, EverySelectionAndThreadCountFindsTheOptimum) {
  const ManyThreads many;
  for (int seed = 0; seed < 6; ++seed) {
    const Knapsack problem(12 + seed, seed);
    for (const NodeSelection selection : all_selections) {
      for (const int threads : {1, 2, 8}) {
        const auto result = search(
            problem, {.threads = threads, .node_selection = selection, .deterministic = seed % 3 == 2});
        ASSERT_EQ(result.status, Status::optimal);
        ASSERT_EQ(result.objective, problem.optimum());
        ASSERT_EQ(problem.value_of(*result.solution), result.objective);
        ASSERT_GE(result.bound, result.objective);
        ASSERT_LE(result.bound, result.objective * (1 + 1e-6));
        ASSERT_EQ(result.iterations, result.nodes);
      }
    }
  }
}

TEST(Search, SelectionsVisitNodesInTheirOwnOrder) {
  const auto visits = [](NodeSelection selection, const SearchSetup<Scripted>& setup = {}) {
    Scripted problem{{{'r', children('a', 2, 'b', 1)},
                      {'a', children('c', 6, 'd', 5)},
                      {'b', children('e', 4, 'f', 1.5)},
                      {'c', solution(9)}}};
    search(problem, {.threads = 1, .node_selection = selection}, setup);
    return problem.visits;
  };
  EXPECT_EQ(visits(NodeSelection::depth_first), "racdbef");
  EXPECT_EQ(visits(NodeSelection::breadth_first), "rabcdef");
  EXPECT_EQ(visits(NodeSelection::best_bound), "rbfaedc");
  EXPECT_EQ(visits(NodeSelection::depth_then_best_bound), "racbfed");
  EXPECT_EQ(visits(NodeSelection::depth_then_breadth), "racbdef");
  // The plunge reaches c; d is then too far up the gap, and waits.
  EXPECT_EQ(visits(NodeSelection::best_estimate), "racbefd");
  SearchSetup<Scripted> backwards;
  backwards.order = std::greater<char>();
  EXPECT_EQ(visits(NodeSelection::depth_first, backwards), "rbfeadc");
}

TEST(Search, EachLimitGivesItsStatusAndAValidBound) {
  const ManyThreads many;
  const Knapsack problem(22, 1);
  const std::vector<std::pair<Options, Status>> cases = {
      {{.time_limit = 0}, Status::time_limit},     {{.iteration_limit = 3000}, Status::iteration_limit},
      {{.node_limit = 0}, Status::node_limit},     {{.node_limit = 5000}, Status::node_limit},
      {{.depth_limit = 9}, Status::depth_limit},   {{.solution_limit = 1}, Status::solution_limit},
      {{.work_limit = 40000}, Status::work_limit}, {{.memory_limit = 1}, Status::memory_limit}};
  for (auto [options, status] : cases) {
    for (const int threads : {1, 4}) {
      for (const bool deterministic : {false, true}) {
        options.threads = threads;
        options.deterministic = deterministic;
        const auto result = search(problem, options);
        ASSERT_EQ(result.status, status);
        EXPECT_GE(result.bound, problem.optimum());
        if (options.node_limit != unlimited) {
          EXPECT_EQ(result.nodes, options.node_limit);
        }
        EXPECT_LE(result.iterations - threads - 8, options.iteration_limit);
        if (result.solution) {
          EXPECT_EQ(problem.value_of(*result.solution), result.objective);
        }
      }
    }
  }
}

TEST(Search, ALimitMetByTheLastNodeIsNoLimit) {
  const Knapsack problem(10, 2);
  const std::int64_t nodes = search(problem, {.threads = 1}).nodes;
  EXPECT_EQ(search(problem, {.threads = 1, .node_limit = nodes}).status, Status::optimal);
}

TEST(Search, TheBoundCoversWhatOnlyTheGapPruned) {
  Scripted problem{{{'r', children('a', 0, 'b', 95)}, {'a', solution(100)}, {'b', solution(95)}}};
  const auto result = search(problem, {.node_selection = NodeSelection::depth_first, .gap = 0.1});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, 100);
  EXPECT_LE(result.bound, 95);
  EXPECT_GE(result.bound, 90);
}

TEST(Search, AStepPrunesAndRoundsButToleratesRoundingErrors) {
  SearchSetup<Scripted> setup;
  setup.step = 5;
  Scripted pruned{{{'r', children('a', 0, 'b', 95.5)}, {'a', solution(100)}}};
  EXPECT_EQ(search(pruned, {}, setup).bound, 100);
  EXPECT_EQ(pruned.visits, "ra");
  Scripted kept{{{'r', children('a', 0, 'b', 95 + 1e-6)}, {'a', solution(100)}, {'b', solution(95)}}};
  EXPECT_EQ(search(kept, {}, setup).objective, 95);
  Scripted cut_short{{{'r', children('a', 0, 'b', 86)}, {'a', solution(100)}}};
  EXPECT_EQ(search(cut_short, {.node_limit = 2}, setup).bound, 90);
}

TEST(Search, TellsInfeasibleFromCutOff) {
  EXPECT_EQ(search(Scripted{}).status, Status::infeasible);
  const Knapsack problem(10, 3);
  EXPECT_EQ(search(problem, {.cutoff = 1.0 * problem.optimum()}).status, Status::cutoff);
  EXPECT_EQ(search(problem, {.cutoff = problem.optimum() - 0.5}).objective, problem.optimum());
  SearchSetup<Scripted> negated;
  negated.negated = true;
  EXPECT_EQ(search(Scripted{{{'r', solution(-7)}}}, {.cutoff = 8}, negated).status, Status::cutoff);
  EXPECT_EQ(search(Scripted{{{'r', solution(-7)}}}, {.cutoff = 6}, negated).objective, -7);
}

TEST(Search, AnUnresolvedNodeForbidsOptimalUnlessASolutionPrunesIt) {
  const auto run = [](double value) {
    return search(Scripted{{{'r', children('a', 1, 'b', 2)},
                            {'a', [](auto& out) { out.unresolved(Status::numerical_failure, 5); }},
                            {'b', solution(value)}}});
  };
  EXPECT_EQ(run(8).status, Status::numerical_failure);
  EXPECT_EQ(run(8).bound, 5);
  EXPECT_EQ(run(4).status, Status::optimal);
}

TEST(Search, AStoppedNodeStaysOpenWithoutItsChildren) {
  const auto stop = [](Scripted::Out& out) {
    children('c', 7, 'd', 7)(out);
    out.unresolved(Status::time_limit, 7);
  };
  const auto result = search(Scripted{{{'r', children('a', 1, 'b', 2)}, {'a', stop}}});
  EXPECT_EQ(result.status, Status::time_limit);
  EXPECT_EQ(result.open, 2);
  EXPECT_EQ(result.nodes, 1);
  EXPECT_EQ(result.bound, 1);
}

TEST(Search, KeepsTheBestFewSolutions) {
  const Knapsack problem(12, 4);
  std::vector<int> values(1 << 12);
  for (std::uint32_t chosen = 0; chosen < values.size(); ++chosen) values[chosen] = problem.value_of(chosen);
  std::ranges::sort(values, std::greater());
  SearchSetup<Knapsack> setup;
  setup.keep = 7;
  for (const bool deterministic : {false, true}) {
    const auto result = search(problem, {.deterministic = deterministic}, setup);
    ASSERT_EQ(result.pool.size(), 7);
    for (int k = 0; k < 7; ++k) EXPECT_EQ(result.pool[k].value, values[k]);
    EXPECT_EQ(result.bound, values[0]);
  }
}

TEST(Search, GoesOnFromAnEarlierPhase) {
  Scripted problem{{{'r', children('a', 3, 'b', 12)}}};
  SearchSetup<Scripted> setup;
  setup.start = {{'x', 10}};
  setup.bound = 5;
  setup.spent = {100, 200, 300};
  const auto result = search(problem, {.node_limit = 101}, setup);
  EXPECT_EQ(result.solution, 'x');
  EXPECT_EQ(result.bound, 5);
  EXPECT_EQ(result.nodes, 101);
  EXPECT_EQ(result.open, 1);
}

// Child k of the root has bound k, and there is no last one.
struct Endless {
  struct Node {
    std::unique_ptr<int> number;
  };
  using Solution = int;
  Node root() const { return {std::make_unique<int>(0)}; }
  void expand(Node& node, Expansion<Endless>& out) const {
    if (out.depth() == 1) return out.solution(*node.number, std::max(*node.number, 100 - *node.number));
    const int k = (*node.number)++;
    out.child({std::make_unique<int>(k)}, k);
    out.revisit(k + 1);
  }
};

TEST(Search, LazyChildrenEndAtTheCutoff) {
  for (const NodeSelection selection :
       {NodeSelection::depth_first, NodeSelection::best_bound, NodeSelection::best_estimate}) {
    const auto result = search(Endless{}, {.threads = 1, .node_selection = selection});
    EXPECT_EQ(result.solution, 50);
    EXPECT_EQ(result.nodes, 52);
  }
}

TEST(Search, LogsATableInTheUsersSense) {
  std::vector<std::string> lines;
  SearchSetup<Scripted> setup;
  setup.log = [&](std::string_view line) { lines.emplace_back(line); };
  setup.negated = true;
  search(Scripted{{{'r', children('a', -9, 'b', -10)}, {'a', solution(-8)}}}, {}, setup);
  ASSERT_THAT(lines, ElementsAre(HasSubstr("Incumbent"), ::testing::StartsWith("*"), HasSubstr("0.00%")));
  EXPECT_THAT(lines[1], HasSubstr(" 8 "));
}

TEST(Search, RefusesNaNAndBadSetups) {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  EXPECT_THROW(search(Scripted{{{'r', solution(nan)}}}), Error);
  EXPECT_THROW(search(Scripted{{{'r', children('a', nan, 'b', 0)}}}), Error);
  EXPECT_THROW(search(Scripted{}, {.gap = -1}), Error);
  EXPECT_THROW(search(Scripted{}, {.checkpoint = "unused"}), Error);
}

}  // namespace
}  // namespace bw::testing
