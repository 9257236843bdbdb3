// The lattice search and the diagonal shift, against a tree that uses neither.
#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include <algorithm>

#include "branchwork/solve.hpp"
#include "core/numerics.hpp"

namespace bw::curvature_test {
namespace {

struct Fit {
  int integers = 12;
  double lower = -6;
  double upper = 6;
  int continuous = 0;
  int extra_observations = 0;
  int rows = 0;
};

// Least squares around a fractional point within the bounds.
Model least_squares(const Fit& fit, int seed) {
  Random random(seed);
  Model model;
  std::vector<double> centre;
  for (int j = 0; j < fit.integers + fit.continuous; ++j) {
    j < fit.integers ? model.add_integer("", fit.lower, fit.upper) : model.add_continuous("", -infinity);
    centre.push_back(random.uniform(std::max(fit.lower, -4.0), std::min(fit.upper, 4.0)));
  }
  const auto random_row = [&] {
    Expression row;
    for (int j = 0; j < std::ssize(centre); ++j) row += random.uniform(-1, 1) * (Variable{j} - centre[j]);
    return row;
  };
  Expression misfit;
  for (int i = 0; i < std::ssize(centre) + fit.extra_observations; ++i) misfit += square(random_row());
  for (int i = 0; i < fit.rows; ++i) model.add_constraint(random_row() <= random.uniform(0, 2));
  seed % 2 == 0 ? model.minimize(misfit) : model.maximize(5 - misfit);
  return model;
}

std::int64_t effect(const Result& result, std::string_view technique) {
  const auto entry = std::ranges::find(result.statistics, technique, &TechniqueStatistics::name);
  return entry == result.statistics.end() ? 0 : entry->effect;
}

Result solve_by_tree(const Model& model) {
  return solve(model, {.threads = 1, .diagonal_shift = false, .lattice_search = false});
}

void expect_same_optimum(const Result& result, const Result& known) {
  ASSERT_EQ(known.status, Status::optimal);
  ASSERT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(*result.objective, *known.objective, 2e-6 * std::abs(*known.objective) + 1e-8);
}

TEST(LatticeSearch, AgreesWithTheTreeWhetherOrNotTheBoundsBind) {
  for (const Fit fit : {Fit{}, Fit{.lower = -infinity, .upper = infinity}, Fit{.lower = 0, .upper = 3},
                        Fit{.continuous = 4}, Fit{.integers = 1, .continuous = 1, .extra_observations = 1},
                        Fit{.integers = 20, .extra_observations = 3}}) {
    int settled = 0;
    for (int seed = 0; seed < 20; ++seed) {
      SCOPED_TRACE(seed);
      const Model model = least_squares(fit, seed);
      const Result result = solve(model, {.threads = 1});
      expect_same_optimum(result, solve_by_tree(model));
      settled += effect(result, "lattice search") > 0 && result.nodes == 1;
    }
    if (fit.integers > 1) {
      EXPECT_GE(settled, 5) << fit.lower;
    }
  }
}

TEST(LatticeSearch, SplitsAmongThreadsAndRepeatsItselfWhenAsked) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 4);
  const Model model = least_squares({.integers = 44, .lower = -infinity, .upper = infinity}, 2);
  const Result serial = solve(model, {.threads = 1, .deterministic = true});
  EXPECT_EQ(serial.nodes, 1);
  expect_same_optimum(solve(model, {.threads = 4}), serial);
  EXPECT_EQ(solve(model, {.threads = 4, .deterministic = true}).objective, serial.objective);
}

TEST(LatticeSearch, KeepsToACutoffAndToAWorkLimit) {
  const Model model = least_squares({.integers = 40, .lower = -infinity, .upper = infinity}, 4);
  const double optimum = solve(model, {.threads = 1}).objective.value();
  EXPECT_EQ(solve(model, {.threads = 1, .cutoff = 0.999 * optimum}).status, Status::cutoff);
  EXPECT_NEAR(solve(model, {.threads = 1, .cutoff = 1.001 * optimum}).objective.value(), optimum, 1e-6);
  const Result stopped = solve(model, {.threads = 1, .work_limit = 300'000});
  EXPECT_EQ(stopped.status, Status::work_limit);
  EXPECT_LE(stopped.bound.value(), optimum);
}

TEST(DiagonalShift, KeepsTheOptimumAndShrinksTheTree) {
  for (const Fit fit : {Fit{24, 0, 1, 0, 24, 0}, Fit{20, 0, 1, 20, 40, 20}}) {
    std::int64_t nodes = 0;
    std::int64_t nodes_without = 0;
    for (int seed = 0; seed < 8; ++seed) {
      SCOPED_TRACE(seed);
      const Model model = least_squares(fit, seed);
      const Result result = solve(model, {.threads = 1, .restarts = seed % 2 == 0});
      const Result known = solve_by_tree(model);
      expect_same_optimum(result, known);
      EXPECT_EQ(effect(result, "diagonal shift"), fit.integers);
      nodes += result.nodes;
      nodes_without += known.nodes;
    }
    EXPECT_LT(2 * nodes, nodes_without);
  }
}

}  // namespace
}  // namespace bw::curvature_test
