#include "lp/simplex/simplex.hpp"

#include <gtest/gtest.h>

#include <array>
#include <map>

#include "lp/proofs/certificates.hpp"
#include "lp/random_problems.hpp"
#include "lp/verified_solve.hpp"

namespace bw::lp {
namespace {

// Solves, checks the verdict's evidence, and returns the optimal value, which may be infinite.
double checked_optimum(Simplex& simplex, const Problem& problem) {
  const Solution solution = run_simplex(simplex, {}, {});
  EXPECT_TRUE(holds(problem, solution, {})) << to_string(solution.status);
  if (solution.status == Status::optimal) {
    EXPECT_NEAR(simplex.objective(), problem.objective(solution.values), 1e-7);
    EXPECT_EQ(std::ranges::count(solution.states, State::free), problem.rows());
  }
  return simplex.objective();
}

double fresh_optimum(const Problem& problem) {
  Simplex simplex(problem, {});
  return checked_optimum(simplex, problem);
}

bool same(double first, double second) {
  return first == second ||
         std::abs(first - second) <= 1e-6 * std::max(1.0, std::min(std::abs(first), std::abs(second)));
}

// Item j has the cost j + 1, and the cheapest 2,500 and a half are needed.
TEST(Simplex, OneStepPassesThousandsOfBreakpoints) {
  constexpr int items = 4000;
  Problem problem;
  problem.a.rows = 1;
  for (int k = 0; k < items; ++k) {
    problem.a.append_column(std::array{0}, std::array{1.0});
    problem.cost.push_back(1 + k * 1237 % items);
  }
  problem.lower.assign(items, 0);
  problem.upper.assign(items, 1);
  problem.lower.push_back(2500.5);
  problem.upper.push_back(infinity);
  Simplex simplex(problem, {});
  EXPECT_NEAR(checked_optimum(simplex, problem), 2500.0 * 2501 / 2 + 2501.0 / 2, 1e-6);
  EXPECT_LE(simplex.iterations(), 2);
}

TEST(Simplex, ProvesEachVerdictOnRandomProblems) {
  std::map<double, int> infinite;
  for (int seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem(seed);
    const double optimum = fresh_optimum(problem);
    Simplex plain(problem, {.scaling = false, .crash = false, .perturbation = false});
    ASSERT_PRED2(same, optimum, checked_optimum(plain, problem));
    if (std::isinf(optimum)) ++infinite[optimum];
  }
  EXPECT_GT(infinite[infinity], 50);
  EXPECT_GT(infinite[-infinity], 50);
}

TEST(Simplex, PermutedAndRescaledProblemsHaveTheSameOptimum) {
  for (int seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem(seed);
    const int n = problem.variables();
    const int m = problem.rows();
    Random random(seed);
    Problem other = problem;
    std::vector<double> scale;
    const auto moved = [&](int k) { return k < n ? n - 1 - k : n + (k - n + seed) % m; };
    for (int k = 0; k < n + m; ++k) {
      scale.push_back(std::pow(10, random.uniform(-2, 2)));
      other.lower[moved(k)] = problem.lower[k] * scale[k];
      other.upper[moved(k)] = problem.upper[k] * scale[k];
    }
    std::vector<Triplet> entries;
    for (int j = 0; j < n; ++j) {
      other.cost[moved(j)] = problem.cost[j] / scale[j];
      for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k) {
        const int row = n + problem.a.index[k];
        entries.push_back({moved(row) - n, moved(j), problem.a.value[k] * scale[row] / scale[j]});
      }
    }
    other.a = SparseMatrix::from_triplets(m, n, entries);
    ASSERT_PRED2(same, fresh_optimum(problem), fresh_optimum(other));
  }
}

void add_random_row(Random& random, Problem& problem, Simplex& simplex) {
  RowBatch batch{{.rows = problem.variables()}, {-infinity}, {random.uniform(0, 9)}};
  const std::vector<int> indices = {random.below(6), 6 + random.below(6)};
  const std::vector<double> values = {random.uniform(-3, 3), 1};
  batch.coefficients.append_column(indices, values);
  simplex.add_rows(batch);
  SparseMatrix by_row = problem.a.transposed();
  by_row.append_column(indices, values);
  problem.a = by_row.transposed();
  problem.lower.push_back(batch.lower[0]);
  problem.upper.push_back(batch.upper[0]);
}

void remove_random_row(Random& random, Problem& problem, Simplex& simplex) {
  std::vector<std::uint8_t> remove(problem.rows());
  remove[random.below(problem.rows())] = 1;
  simplex.remove_rows(remove);
  const SparseMatrix by_row = problem.a.transposed();
  SparseMatrix kept{.rows = problem.variables()};
  for (int i = 0; i < problem.rows(); ++i) {
    if (!remove[i]) kept.append_column(by_row.indices(i), by_row.values(i));
  }
  problem.a = kept.transposed();
  erase_rows(problem.lower, problem.variables(), remove);
  erase_rows(problem.upper, problem.variables(), remove);
}

TEST(Simplex, ResolveEqualsFreshSolve) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    Problem problem = random_problem(random, {.variables = 25, .rows = 20, .boxed = seed % 2 == 0});
    const Problem original = problem;
    Simplex simplex(problem, {});
    std::vector<State> earlier;
    for (int change = 0; change < 30; ++change) {
      SCOPED_TRACE(testing::Message() << seed << ", change " << change);
      const int j = random.below(problem.variables());
      const int kind = random.below(10);
      if (kind < 3) {
        problem.lower[j] = problem.upper[j] =
            std::clamp<double>(random.between(-2, 3), original.lower[j], original.upper[j]);
      } else if (kind < 5) {
        problem.lower = {original.lower.begin(), original.lower.begin() + 25};
        problem.upper = {original.upper.begin(), original.upper.begin() + 25};
        const Tableau& t = simplex.tableau();
        for (int k = 25; k < t.lp.size(); ++k) {
          problem.lower.push_back(t.v.lower[k] * t.lp.scale[k]);
          problem.upper.push_back(t.v.upper[k] * t.lp.scale[k]);
        }
      } else if (kind == 5) {
        simplex.set_cost(j, problem.cost[j] = random.between(-9, 9));
      } else if (kind == 6) {
        add_random_row(random, problem, simplex);
      } else if (kind == 7) {
        remove_random_row(random, problem, simplex);
      } else if (kind == 8) {
        simplex.set_states(earlier);
      } else {
        earlier.assign(simplex.states().begin(), simplex.states().end());
      }
      for (int k = 0; k < problem.variables(); ++k) simplex.set_bounds(k, problem.lower[k], problem.upper[k]);
      if (random.below(4) == 0) simplex.solve({.iterations = 1});
      ASSERT_PRED2(same, checked_optimum(simplex, problem), fresh_optimum(problem));
    }
  }
}

TEST(Simplex, BranchesFromASnapshotRespectPenaltiesAndTheCutoff) {
  int cut_off = 0;
  for (int seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = random_problem(random, {.variables = 30, .rows = 20, .boxed = true});
    Simplex simplex(problem, {});
    const double parent = checked_optimum(simplex, problem);
    simplex.save();
    for (int j = 0; j < problem.variables(); ++j) {
      const double x = simplex.values()[j];
      if (x - 0.3 < problem.lower[j]) continue;
      const double penalty = simplex.penalties(j, x - 0.3, x + 0.3).down;
      Problem child = problem;
      child.upper[j] = x - 0.3;
      const double optimum = fresh_optimum(child);
      EXPECT_LE(parent + penalty, optimum + 1e-6);
      simplex.set_bounds(j, child.lower[j], child.upper[j]);
      const Status status = simplex.clone()->solve({.cutoff = parent + 0.2});
      EXPECT_EQ(status == Status::optimal,
                optimum < parent + 0.2 + (status == Status::optimal ? 1e-9 : -1e-9));
      cut_off += status == Status::cutoff;
      ASSERT_PRED2(same, checked_optimum(simplex, child), optimum);
      simplex.restore();
      ASSERT_EQ(simplex.objective(), parent);
    }
  }
  EXPECT_GT(cut_off, 100);
}

TEST(Simplex, TableauWeightsEliminateTheOtherBasicIndices) {
  Random random(3);
  const Problem problem = random_problem(random, {.variables = 30, .rows = 20, .boxed = true});
  Simplex simplex(problem, {});
  ASSERT_EQ(simplex.solve({}), Status::optimal);
  std::vector<int> rows;
  std::vector<double> weights;
  for (int k = 0; k < 50; ++k) {
    if (!simplex.tableau_weights(k, rows, weights)) continue;
    std::vector<double> y(20);
    for (std::size_t e = 0; e < rows.size(); ++e) y[rows[e]] = weights[e];
    for (int other = 0; other < 50; ++other) {
      if (simplex.states()[other] != State::free) continue;
      EXPECT_NEAR(other < 30 ? problem.a.dot(other, y) : -y[other - 30], other == k, 1e-9);
    }
  }
}

TEST(Simplex, StopsAtItsLimits) {
  Random random(1);
  const Problem problem = random_problem(random, {.variables = 60, .rows = 50, .boxed = true});
  Simplex simplex(problem, {});
  EXPECT_EQ(simplex.solve({.iterations = 3}), Status::iteration_limit);
  EXPECT_EQ(simplex.iterations(), 3);
  const Limits expired(0, {});
  EXPECT_EQ(simplex.solve({.limits = &expired}), Status::time_limit);
  EXPECT_LE(simplex.objective(), fresh_optimum(problem));
}

}  // namespace
}  // namespace bw::lp
