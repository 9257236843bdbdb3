// Every strategy and every technique, on and off, against enumeration.
#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include <array>
#include <filesystem>

#include "bb/mip/random_models.hpp"
#include "branchwork/io.hpp"
#include "branchwork/option_table.hpp"

namespace bw::testing {
namespace {

constexpr std::array techniques = {"presolve",
                                   "warm_start",
                                   "propagation",
                                   "reduced_cost_fixing",
                                   "conflict_analysis",
                                   "dual_proofs",
                                   "integral_objective",
                                   "probing",
                                   "restarts",
                                   "blocks",
                                   "perspective",
                                   "diagonal_shift",
                                   "lattice_search",
                                   "gomory_cuts",
                                   "mir_cuts",
                                   "cover_cuts",
                                   "flow_cover_cuts",
                                   "clique_cuts",
                                   "implied_bound_cuts",
                                   "zero_half_cuts",
                                   "odd_cycle_cuts",
                                   "network_cuts",
                                   "rounding",
                                   "diving",
                                   "feasibility_jump",
                                   "rens",
                                   "rins",
                                   "one_opt",
                                   "symmetry",
                                   "clause_search",
                                   "fix_and_propagate",
                                   "local_search",
                                   "feasibility_pump",
                                   "neighbourhood_search"};

Options with_techniques(bool on) {
  Options options{.threads = 1};
  for (const char* name : techniques) set_option(options, name, on ? "true" : "false");
  return options;
}

class BruteForce : public ::testing::TestWithParam<int> {
 protected:
  static Shape shape() { return static_cast<Shape>(GetParam()); }
  tbb::global_control threads_{tbb::global_control::max_allowed_parallelism, 8};
};

TEST_P(BruteForce, EveryStrategyAndThreadCount) {
  for (int seed = 0; seed < 6; ++seed) {
    const Model model = random_model(shape(), seed);
    const std::vector<double> objectives = enumerate(model);
    int turn = seed;
    for (int selection = 0; selection < 6; ++selection) {
      for (int branching = 0; branching < 3; ++branching) {
        for (const int threads : {1, 2, 8}) {
          SCOPED_TRACE(::testing::Message() << "seed " << seed << ", turn " << ++turn);
          Options options = with_techniques(turn % 4 == 0);
          options.threads = threads;
          options.node_selection = static_cast<NodeSelection>(selection);
          options.branching = static_cast<Branching>(branching);
          options.branch_direction = static_cast<BranchDirection>(turn % 5);
          options.relaxation = static_cast<RelaxationKind>(turn / 5 % 3);
          options.warm_start = turn % 7 != 0;
          expect_optimum(model, solve(model, options), objectives);
        }
      }
    }
  }
}

TEST_P(BruteForce, EachTechniqueAloneOnAndAloneOff) {
  for (int seed = 10; seed < 18; ++seed) {
    const Model model = random_model(shape(), seed, 8);
    const std::vector<double> objectives = enumerate(model);
    for (const char* name : techniques) {
      for (const bool on : {false, true}) {
        SCOPED_TRACE(::testing::Message() << "seed " << seed << ", " << name << (on ? " on" : " off"));
        Options options = with_techniques(!on);
        set_option(options, name, on ? "true" : "false");
        expect_optimum(model, solve(model, options), objectives);
      }
    }
  }
}

// Too large to enumerate: plain branch and bound supplies the optimum, and the debug mode follows it.
TEST_P(BruteForce, NoStepLosesAKnownOptimum) {
  const std::string path = ::testing::TempDir() + "witness-" + std::to_string(GetParam()) + ".sol";
  for (int seed = 0; seed < 25; ++seed) {
    SCOPED_TRACE(seed);
    const Model model =
        random_model(shape(), seed, shape() == Shape::general || shape() == Shape::quadratic ? 14 : 20);
    Options plain = with_techniques(false);
    plain.warm_start = plain.propagation = true;
    const Result known = solve(model, plain);
    Options options{.threads = 1 + seed % 2};
    options.heuristic_effort = seed % 3 == 0 ? 3 : 0;
    if (known.objective) {
      write_solution(model, known, path);
      options.debug_solution = path;
    }
    expect_optimum(model, solve(model, options),
                   known.objective ? std::vector{*known.objective} : std::vector<double>{});
  }
  std::filesystem::remove(path);
}

TEST_P(BruteForce, PoolHoldsTheBestSolutions) {
  for (int seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = random_model(shape(), seed);
    const std::vector<double> objectives = enumerate(model);
    const Result result = solve(model, {.threads = 1 + seed % 2, .pool_size = 5});
    ASSERT_EQ(result.pool.size(), std::min<std::size_t>(5, objectives.size()));
    for (std::size_t k = 0; k < result.pool.size(); ++k) {
      EXPECT_NEAR(result.pool[k].objective, objectives[k], 2e-6 * std::max(1.0, std::abs(objectives[k])));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Shapes, BruteForce, ::testing::Range(0, shapes));

}  // namespace
}  // namespace bw::testing
