// Each technique on its own does what it is for.
#include <gmock/gmock.h>

#include <array>

#include "bb/mip/cuts/separator.hpp"
#include "bb/mip/domain/conflict_analysis.hpp"
#include "bb/mip/domain/dual_proofs.hpp"
#include "bb/mip/moves/weighted_search.hpp"
#include "bb/mip/node/environment.hpp"
#include "bb/mip/node/one_opt.hpp"
#include "bb/mip/random_models.hpp"
#include "lp/solve_lp.hpp"

namespace bw::mip {
namespace {

using bw::testing::random_model;
using bw::testing::Shape;

struct SeparatorCase {
  const char* name;
  const SeparatorKind& kind;
  Shape shape;
};

class Separators : public ::testing::TestWithParam<SeparatorCase> {};

// A cut is valid if the most that its row can reach over the model, by plain search, is within its limit.
TEST_P(Separators, CutOffTheRelaxedPointAndNoSolution) {
  int cuts = 0;
  for (int seed = 0; seed < 60; ++seed) {
    Model model = random_model(GetParam().shape, seed, 8);
    const Problem problem = to_problem(model);
    const Structure structure(problem, true);
    Domain domain(structure);
    const auto relaxation = make_simplex_relaxation(problem, {});
    if (relaxation->solve({}) != Status::optimal || !domain.propagate()) continue;
    domain.commit();
    const Implications implications = find_implications(domain, true, {});
    if (domain.is_infeasible()) continue;
    SeparationInput input(domain, implications, {}, relaxation->values());
    input.relaxation = relaxation.get();
    SeparationOutput output;
    GetParam().kind.make()->separate(input, output);
    for (const Cut& cut : output.cuts) {
      ++cuts;
      EXPECT_GT(cut.violation(input.x), 0);
      Expression row;
      for (int k = 0; k < cut.size(); ++k) row += cut.value[k] * Variable{cut.index[k]};
      model.maximize(row);
      const Result most = solve(model, {.threads = 1, .presolve = false, .gap = 0, .cut_effort = 0});
      EXPECT_LE(most.objective.value_or(-infinity), cut.limit + 1e-6) << "seed " << seed;
    }
  }
  EXPECT_GE(cuts, 5);
}

INSTANTIATE_TEST_SUITE_P(
    Each, Separators,
    ::testing::Values(SeparatorCase{"GomoryPure", gomory_separator, Shape::general},
                      SeparatorCase{"GomoryMixed", gomory_separator, Shape::fixed_charge},
                      SeparatorCase{"MirMixed", mir_separator, Shape::mixed},
                      SeparatorCase{"MirFlows", mir_separator, Shape::fixed_charge},
                      SeparatorCase{"Cover", cover_separator, Shape::knapsack},
                      SeparatorCase{"CoverMixed", cover_separator, Shape::mixed},
                      SeparatorCase{"FlowCover", flow_cover_separator, Shape::fixed_charge},

                      SeparatorCase{"Clique", clique_separator, Shape::packing},
                      SeparatorCase{"ImpliedBound", implied_bound_separator, Shape::fixed_charge},
                      SeparatorCase{"ZeroHalf", zero_half_separator, Shape::packing}),
    [](const auto& info) { return std::string(info.param.name); });

// a forces b and c; b, c and d exclude each other as a triple; e has no part in that.
class Chain : public ::testing::Test {
 protected:
  static Problem make_problem() {
    Model model;
    std::array<Variable, 5> x;
    for (Variable& variable : x) variable = model.add_binary("");
    model.add_constraint(x[0] <= x[1]);
    model.add_constraint(x[0] <= x[2]);
    model.add_constraint(x[1] + x[2] + x[3] <= 2);
    model.minimize(x[4] - 2 * x[3]);
    return to_problem(model);
  }

  Problem problem_ = make_problem();
  Structure structure_{problem_, true};
  Domain domain_{structure_};
};

TEST_F(Chain, PropagationFollowsRowsAndTheCutoffAndIsUndone) {
  ASSERT_TRUE(domain_.fix(0, 1) && domain_.propagate());
  EXPECT_EQ(domain_.upper(3), 0);
  domain_.backtrack(0);
  EXPECT_EQ(domain_.upper(3), 1);
  domain_.set_cutoff(-1.5);
  ASSERT_TRUE(domain_.propagate());
  EXPECT_EQ(domain_.lower(3), 1);
  EXPECT_EQ(domain_.upper(4), 0);
}

TEST_F(Chain, ConflictAnalysisKeepsOnlyTheCauses) {
  ASSERT_TRUE(domain_.fix(4, 1) && domain_.fix(3, 1) && domain_.propagate());
  const int level = domain_.position();
  ASSERT_FALSE(domain_.fix(0, 1) && domain_.propagate());
  ConflictAnalysis analysis;
  ASSERT_TRUE(analysis.explain_failure(domain_, level));
  ASSERT_EQ(analysis.conflict().size(), 2);
  EXPECT_EQ(analysis.conflict()[0].side, Side::lower(0));
  EXPECT_EQ(analysis.conflict()[1].side, Side::lower(3));

  domain_.add_conflict(analysis.conflict());
  domain_.backtrack(0);
  ASSERT_TRUE(domain_.propagate() && domain_.fix(3, 1) && domain_.propagate());
  EXPECT_EQ(domain_.upper(0), 0);
}

TEST_F(Chain, DualProofsTightenAndRefute) {
  DualProofs proofs;
  proofs.add({{1, 4}, {2, 3}, 4}, domain_);
  ASSERT_TRUE(domain_.fix(1, 1) && proofs.propagate(domain_));
  EXPECT_EQ(domain_.upper(4), 0);
  domain_.backtrack(0);
  EXPECT_FALSE(domain_.fix(1, 1) && domain_.fix(4, 1) && proofs.propagate(domain_));
}

TEST_F(Chain, ProbingFindsTheHiddenConflict) {
  const Implications found = find_implications(domain_, true, {});
  const auto joins_a_and_d = [&](int clique) {
    return std::ranges::count(found.cliques.indices(clique), Side::lower(3).index()) == 1;
  };
  EXPECT_TRUE(std::ranges::any_of(found.cliques_with(Side::lower(0)), joins_a_and_d));
}

TEST_F(Chain, OneOptUsesTheSlack) {
  std::vector<double> x = {0, 1, 0, 0, 1};
  EXPECT_TRUE(shift_single_variables(structure_, x));
  EXPECT_THAT(x, ::testing::ElementsAre(0, 1, 0, 1, 0));
  EXPECT_FALSE(shift_single_variables(structure_, x));
}

TEST(Domain, ARowQueuedBeforeABacktrackConcludesNothingFromInfiniteBounds) {
  Model model;
  const Variable x = model.add_integer("x", -infinity, 9);
  const Variable y = model.add_integer("y", -infinity, 9);
  model.add_constraint(x + y <= 5);
  const Problem problem = to_problem(model);
  const Structure structure(problem, true);
  Domain domain(structure);
  ASSERT_TRUE(domain.tighten(BoundChange::at_least(x.index, 0)));
  domain.backtrack(0);
  ASSERT_TRUE(domain.propagate());
  EXPECT_EQ(domain.position(), 0);
}

TEST(FeasibilityJump, FindsPointsWithoutARelaxation) {
  int found = 0;
  for (int seed = 0; seed < 20; ++seed) {
    const Model model = random_model(Shape::mixed, seed, 20);
    const Problem problem = to_problem(model);
    const Structure structure(problem, true);
    const auto point =
        WeightedSearch(structure, {}, 0).run(WeightedSearch::Goal::first_point, infinity, 3'000'000, {});
    if (!point) continue;
    ++found;
    EXPECT_LE(check(model, *point).violation, 1e-7);
  }
  EXPECT_GE(found, 8);
}

TEST(ObjectiveLattice, IsTheCostsCommonDivisor) {
  Model model;
  const Variable x = model.add_integer("x");
  const Variable y = model.add_integer("y");
  model.minimize(1.5 * x - 2.25 * y + 0.1);
  const ObjectiveLattice lattice = ObjectiveLattice::of(to_problem(model));
  EXPECT_NEAR(lattice.step, 0.75, 1e-12);
  EXPECT_NEAR(lattice.round_up(0.2), 0.85, 1e-12);
  EXPECT_NEAR(lattice.tighten_cutoff(1.6), 0.85, 1e-2);
  model.set_type(y, VariableType::continuous);
  EXPECT_EQ(ObjectiveLattice::of(to_problem(model)).step, 0);
}

// What a technique achieved over a few models, by the final statistics.
std::int64_t effect_of(std::string_view name, Shape shape, int size, const Options& options) {
  std::int64_t effect = 0;
  for (int seed = 0; seed < 6; ++seed) {
    for (const TechniqueStatistics& entry : solve(random_model(shape, seed, size), options).statistics) {
      if (entry.name == name) effect += entry.effect;
    }
  }
  return effect;
}

TEST(Effect, EachHeuristicFindsSolutionsUnlessTurnedOff) {
  const std::array<std::pair<const char*, bool Options::*>, 4> heuristics = {
      {{"rounding", &Options::rounding},
       {"diving", &Options::diving},
       {"RENS", &Options::rens},
       {"RINS", &Options::rins}}};
  for (const auto& [name, flag] : heuristics) {
    Options options{.threads = 1, .node_limit = 60, .heuristic_effort = 100};
    options.rounding = options.diving = options.rens = options.rins = false;
    options.fix_and_propagate = options.local_search = options.clause_search = options.neighbourhood_search =
        false;
    EXPECT_EQ(effect_of(name, Shape::knapsack, 120, options), 0) << name;
    options.*flag = true;
    EXPECT_GT(effect_of(name, Shape::knapsack, 120, options), 0) << name;
  }
}

TEST(Effect, ReductionsApplyUnlessTurnedOff) {
  EXPECT_GT(effect_of("restarts", Shape::knapsack, 120, {.threads = 1}), 0);
  EXPECT_EQ(effect_of("restarts", Shape::knapsack, 120, {.threads = 1, .restarts = false}), 0);
  EXPECT_GT(effect_of("reduced-cost fixing", Shape::knapsack, 40, {.threads = 1}), 0);
  EXPECT_EQ(
      effect_of("reduced-cost fixing", Shape::knapsack, 40, {.threads = 1, .reduced_cost_fixing = false}), 0);
  EXPECT_GT(effect_of("blocks", Shape::blocks, 20, {}), 0);
  EXPECT_EQ(effect_of("blocks", Shape::blocks, 20, {.blocks = false}), 0);
}

TEST(Effect, ARestartFromTheTreeKeepsTheOptimum) {
  int restarts = 0;
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = random_model(Shape::knapsack, seed, 150);
    const Result result = solve(model, {.threads = 1 + seed % 2, .cut_effort = 0, .heuristic_effort = 0});
    testing::expect_optimum(model, result,
                            {solve(model, {.threads = 1, .restarts = false}).objective.value()});
    restarts += static_cast<int>(
        std::ranges::count(result.statistics, "restarts from the tree", &TechniqueStatistics::name));
  }
  EXPECT_GT(restarts, 0);
}

TEST(Effect, PerspectiveRaisesTheRootBound) {
  const Model model = random_model(Shape::on_off, 2, 40);
  const auto root_bound = [&](bool perspective) {
    return solve(model, {.threads = 1,
                         .node_limit = 1,
                         .branching = Branching::most_fractional,
                         .perspective = perspective})
        .bound.value();
  };
  EXPECT_GT(root_bound(true), 1.05 * root_bound(false));
}

TEST(Effect, WarmStartsSaveIterations) {
  const Model model = random_model(Shape::quadratic, 4, 30);
  const auto per_node = [&](bool warm) {
    const Result result = solve(model, {.threads = 1,
                                        .node_limit = 500,
                                        .branching = Branching::most_fractional,
                                        .warm_start = warm,
                                        .cut_effort = 0,
                                        .heuristic_effort = 0});
    return static_cast<double>(result.iterations) / static_cast<double>(result.nodes);
  };
  EXPECT_LT(2 * per_node(true), per_node(false));
}

}  // namespace
}  // namespace bw::mip
