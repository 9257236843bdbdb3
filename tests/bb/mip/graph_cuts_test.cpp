// The separators that search a graph: odd cycles and cut sets.
#include <gmock/gmock.h>

#include "bb/mip/cuts/separator.hpp"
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

}  // namespace
}  // namespace bw::mip
