// The separators that search a graph: odd cycles and cut sets.
#include <gmock/gmock.h>

#include "bb/mip/cuts/flow_network.hpp"
#include "bb/mip/random_models.hpp"
#include "core/numerics.hpp"
#include "lp/solve_lp.hpp"

namespace bw::mip {
namespace {

// At the optimum of the relaxation.
SeparationOutput separate_once(const Model& model, const SeparatorKind& kind) {
  const Problem problem = to_problem(model);
  const Structure structure(problem, true);
  Domain domain(structure);
  const auto relaxation = make_simplex_relaxation(problem, {});
  SeparationOutput output;
  if (relaxation->solve({}) != Status::optimal) return output;
  const Implications implications = find_implications(domain, false, {});
  kind.make()->separate(SeparationInput(domain, implications, {}, relaxation->values()), output);
  return output;
}

// Returns how many there are.
int expect_valid_cuts(Model model, const SeparatorKind& kind) {
  const std::vector<Cut> cuts = separate_once(model, kind).cuts;
  for (const Cut& cut : cuts) {
    Expression row;
    for (int k = 0; k < cut.size(); ++k) row += cut.value[k] * Variable{cut.index[k]};
    model.maximize(row);
    const Result most = solve(model, {.threads = 1, .presolve = false, .gap = 0, .cut_effort = 0});
    EXPECT_LE(most.objective.value_or(-infinity), cut.limit + 1e-6);
  }
  return static_cast<int>(cuts.size());
}

// The largest independent set of a ring, of which the first literal may be a complement.
Model ring_model(int length, bool with_complement) {
  Model model;
  std::vector<Expression> literals;
  Expression total;
  for (int v = 0; v < length; ++v) {
    const Variable x = model.add_binary("");
    literals.push_back(with_complement && v == 0 ? 1 - x : Expression(x));
    total += literals.back();
  }
  for (int v = 0; v < length; ++v) model.add_constraint(literals[v] + literals[(v + 1) % length] <= 1);
  model.maximize(total);
  return model;
}

TEST(OddCycles, CutAnOddRingOnce) {
  for (const bool with_complement : {false, true}) {
    const std::vector<Cut> cuts = separate_once(ring_model(7, with_complement), odd_cycle_separator).cuts;
    ASSERT_EQ(cuts.size(), 1);
    EXPECT_THAT(cuts[0].value, ::testing::ElementsAre(with_complement ? -1 : 1, 1, 1, 1, 1, 1, 1));
    EXPECT_EQ(cuts[0].limit, with_complement ? 2 : 3);
  }
}

TEST(OddCycles, LiftTheHubOfAWheel) {
  Model model = ring_model(5, false);
  const Variable hub = model.add_binary("");
  Expression total = hub;
  for (int v = 0; v < 5; ++v) {
    model.add_constraint(Variable{v} + hub <= 1);
    total += Variable{v};
  }
  model.maximize(total);
  const Problem problem = to_problem(model);
  const Structure structure(problem, true);
  Domain domain(structure);
  const Implications implications = find_implications(domain, false, {});
  // Every triangle holds here.
  std::vector<double> x = {0.45, 0.45, 0.45, 0.45, 0.45, 0.1};
  for (const double activity : problem.activities(x)) x.push_back(activity);
  SeparationOutput output;
  odd_cycle_separator.make()->separate(SeparationInput(domain, implications, {}, x), output);
  ASSERT_EQ(output.cuts.size(), 1);
  EXPECT_THAT(output.cuts[0].value, ::testing::ElementsAre(1, 1, 1, 1, 1, 2));
}

TEST(OddCycles, HoldOnRandomGraphs) {
  int cuts = 0;
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Model model = ring_model(11, seed % 2 == 0);
    for (int chords = random.below(16); chords > 0; --chords) {
      const int v = random.below(11);
      const Variable other{(v + random.between(1, 10)) % 11};
      model.add_constraint(Variable{v} + (random.below(8) == 0 ? 1 - other : Expression(other)) <= 1);
    }
    cuts += expect_valid_cuts(model, odd_cycle_separator);
  }
  EXPECT_GE(cuts, 20);
}

constexpr int ring_nodes = 6;

// Whole modules of capacity on a ring with a chord. Each row has a scale and a sign of its own.
Model design_model(int seed, int commodities, bool is_undirected) {
  Random random(seed);
  const auto scale = [&] { return (random.below(2) == 0 ? 1.0 : -1.0) * random.between(1, 3); };
  Model model;
  Expression cost;
  std::vector<std::vector<Expression>> inflows(commodities, std::vector<Expression>(ring_nodes));
  const auto add_flows = [&](int from, int to) {
    Expression load;
    for (std::vector<Expression>& inflow : inflows) {
      const Variable flow = model.add_continuous("", 0, 40);
      inflow[to] += flow;
      inflow[from] -= flow;
      load += flow;
    }
    return load;
  };
  const auto add_capacity = [&](const Expression& load) {
    const Variable modules = model.add_integer("", 0, 3);
    cost += random.between(5, 20) * modules;
    model.add_constraint(load <= 10 * modules);
  };
  for (int edge = 0; edge <= ring_nodes; ++edge) {
    const int u = edge % ring_nodes;
    const int v = edge < ring_nodes ? (u + 1) % ring_nodes : ring_nodes / 2;
    const Expression forward = add_flows(u, v);
    const Expression backward = add_flows(v, u);
    add_capacity(is_undirected ? forward + backward : forward);
    if (!is_undirected) add_capacity(backward);
  }
  for (const std::vector<Expression>& inflow : inflows) {
    const int source = random.below(ring_nodes);
    const int sink = (source + random.between(1, ring_nodes - 1)) % ring_nodes;
    const int demand = random.between(2, 9);
    for (int v = 0; v < ring_nodes; ++v) {
      const double factor = scale();
      model.add_constraint(factor * inflow[v] == factor * (v == sink ? demand : v == source ? -demand : 0));
    }
  }
  model.minimize(cost);
  return model;
}

TEST(CutSets, TheNetworkIsFoundUnderScaledRows) {
  for (int seed = 0; seed < 10; ++seed) {
    const bool is_undirected = seed % 2 == 0;
    const Problem problem = to_problem(design_model(seed, 3, is_undirected));
    std::int64_t work = 0;
    const FlowNetworks found = find_flow_networks(Structure(problem, true), work);
    ASSERT_EQ(found.networks.size(), 1);
    EXPECT_EQ(found.commodities, 3);
    EXPECT_EQ(found.networks[0].is_undirected, is_undirected);
    EXPECT_EQ(found.networks[0].links.size(), is_undirected ? 7 : 14);
    EXPECT_THAT(found.nodes,
                ::testing::AllOf(::testing::SizeIs(ring_nodes), ::testing::Each(::testing::SizeIs(3))));
  }
}

TEST(CutSets, HoldForOneCommodityAndForMany) {
  for (const int commodities : {1, 3}) {
    for (const bool is_undirected : {false, true}) {
      int cuts = 0;
      for (int seed = 0; seed < 2; ++seed)
        cuts += expect_valid_cuts(design_model(seed, commodities, is_undirected), network_separator);
      EXPECT_GE(cuts, 5) << commodities << " commodities, undirected: " << is_undirected;
    }
  }
}

TEST(CutSets, CostOnePassWithoutANetwork) {
  const SeparationOutput output = separate_once(ring_model(101, false), network_separator);
  EXPECT_TRUE(output.cuts.empty());
  EXPECT_LE(output.work, 2 * 202);
}

}  // namespace
}  // namespace bw::mip
