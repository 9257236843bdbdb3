#include "core/linalg/ldl.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cstdlib>
#include <set>

#include "core/numerics.hpp"
#include "many_threads.hpp"

namespace bw::linalg {
namespace {

TEST(Ldl, SolvesQuasiDefiniteSystemsOfEveryDensity) {
  for (int seed = 0; seed < 24; ++seed) {
    Random random(seed);
    const int n = random.between(1, 400);
    std::vector<Triplet> entries;
    std::vector<double> diagonal(n, 1);
    for (int e = random.below(seed * n + 1); e > 0; --e) {
      const int i = random.below(n);
      const int j = random.below(n);
      if (i == j) continue;
      const double value = random.uniform(-1, 1);
      entries.insert(entries.end(), {{i, j, value}, {j, i, value}});
      ++diagonal[i];
      ++diagonal[j];
    }
    for (int j = 0; j < n; j += 3) diagonal[j] *= -1;
    const SparseMatrix matrix = SparseMatrix::from_triplets(n, n, entries);
    std::vector<double> x(n);
    for (double& entry : x) entry = random.uniform(-1, 1);
    std::vector<double> b(n);
    for (int j = 0; j < n; ++j) b[j] = diagonal[j] * x[j] + matrix.dot(j, x);

    Ldl ldl(matrix);
    ASSERT_EQ(ldl.factorize(diagonal, {}), 0);
    ldl.solve(b);
    for (int j = 0; j < n; ++j) ASSERT_NEAR(b[j], x[j], 1e-12) << seed;
  }
}

SparseMatrix grid(int side) {
  std::vector<Triplet> entries;
  for (int j = 0; j < side * side; ++j) {
    for (const int i : {j % side > 0 ? j - 1 : -1, j - side}) {
      if (i >= 0) entries.insert(entries.end(), {{i, j, -1}, {j, i, -1}});
    }
  }
  return SparseMatrix::from_triplets(side * side, side * side, entries);
}

// The natural order fills the band, which has 100 entries in each column.
TEST(Ldl, OrdersAGridWithLittleFill) { EXPECT_LT(Ldl(grid(100)).entries(), 30 * 100 * 100); }

TEST(Ldl, ALimitStopsTheOrdering) {
  Ldl stopped(grid(20), Limits(0, {}));
  EXPECT_EQ(stopped.entries(), 0);
  EXPECT_FALSE(stopped.factorize(std::vector<double>(400, 5), {}));
}

// The grid's eigenvalues are d − 2 cos(iπ/5) − 2 cos(jπ/5); for d = 0.5, ten of the sixteen are positive.
TEST(Ldl, GivesTheInertiaOfAnIndefiniteMatrix) {
  EXPECT_EQ(Ldl(grid(4)).count_positive_pivots(std::vector<double>(16, 0.5), {}), 10);
}

TEST(Ldl, CountsPivotsOfTheWrongSign) {
  const std::vector<Triplet> entries = {{0, 1, 2}, {1, 0, 2}};
  EXPECT_EQ(Ldl(SparseMatrix::from_triplets(2, 2, entries)).factorize(std::vector<double>{1, 1}, {}), 1);
}

// Each point of a cube is joined to its neighbours in the three directions.
SparseMatrix cube(int side) {
  Random random(1);
  const int n = side * side * side;
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    for (const int step : {1, side, side * side}) {
      if (j / step % side == 0) continue;
      const double value = random.uniform(-1, 1);
      entries.insert(entries.end(), {{j - step, j, value}, {j, j - step, value}});
    }
  }
  return SparseMatrix::from_triplets(n, n, entries);
}

TEST(Ldl, GivesTheSameBitsOnAnyNumberOfThreads) {
  const SparseMatrix matrix = cube(22);  // Its last separator is wider than two panels.
  const int n = matrix.columns();
  std::vector<double> diagonal(n);
  for (int j = 0; j < n; ++j) diagonal[j] = j % 3 == 0 ? -7 : 7;
  const std::vector<double> ones(n, 1);
  std::vector<double> right(n);
  for (int j = 0; j < n; ++j) right[j] = diagonal[j] + matrix.dot(j, ones);
  Ldl ldl(matrix, {}, 100);
  std::vector<double> serial = right;
  ASSERT_EQ(ldl.factorize(diagonal, {}), 0);
  ldl.solve(serial);
  for (const double entry : serial) ASSERT_NEAR(entry, 1, 1e-12);

  const ManyThreads permit;
  for (const int threads : {2, 3, 7}) {
    with_team(threads, [&](const Team& team) {
      ASSERT_EQ(team.size(), threads);
      ASSERT_EQ(ldl.factorize(diagonal, {}, team), 0);
      std::vector<double> parallel = right;
      ldl.solve(parallel);
      EXPECT_EQ(parallel, serial) << threads;
      EXPECT_FALSE(ldl.factorize(diagonal, Limits(0, {}), team));
    });
  }
}

TEST(Ldl, TakesNewEntriesInTheSamePattern) {
  const std::vector<Triplet> entries = {{0, 1, 1}, {1, 0, 1}};
  Ldl ldl(SparseMatrix::from_triplets(2, 2, entries));
  ldl.set_entries(std::vector<double>{2, 2});
  ASSERT_EQ(ldl.factorize(std::vector<double>{3, 3}, {}), 0);
  std::vector<double> x = {7, 8};
  ldl.solve(x);
  EXPECT_NEAR(x[0], 1, 1e-14);
  EXPECT_NEAR(x[1], 2, 1e-14);
}

TEST(Ordering, DissectionWinsOnACubeAndLeavesTheProgramsRandomNumbersAlone) {
  const SparseMatrix matrix = cube(20);
  std::int64_t work = 0;
  std::srand(5);
  const std::array expected = {std::rand(), std::rand()};
  std::srand(5);
  EXPECT_EQ(std::rand(), expected[0]);
  const Ordering best = best_ordering(matrix, 100, {}, work).value();
  EXPECT_EQ(std::rand(), expected[1]);
  EXPECT_LT(best.operations, 0.8 * order_by_minimum_degree(matrix, {}, work).value().operations);
  EXPECT_EQ(best.order, order_by_dissection(matrix, {}, work).value().order);
  EXPECT_FALSE(order_by_dissection(matrix, Limits(0, {}), work));
}

TEST(Ordering, CountsAgreeWithEliminationOnAGraph) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const int n = seed < 18 ? random.between(1, 60) : 260;
    std::vector<Triplet> entries;
    for (int e = 0; e < n + seed * n / 10; ++e) {
      const int i = random.below(n);
      const int j = random.below(n);
      entries.insert(entries.end(), {{i, j, 1}, {j, i, 1}});
    }
    const SparseMatrix matrix = SparseMatrix::from_triplets(n, n, entries);
    std::int64_t work = 0;
    const Ordering ordering = order_by_dissection(matrix, {}, work).value();
    std::vector<std::set<int>> neighbours(n);
    for (const Triplet& entry : entries) neighbours[entry.row].insert(entry.column);
    std::vector<bool> eliminated(n);
    for (int k = 0; k < n; ++k) {
      const int pivot = ordering.order[k];
      ASSERT_FALSE(eliminated[pivot]);
      eliminated[pivot] = true;
      std::erase_if(neighbours[pivot], [&](int i) { return eliminated[i]; });
      ASSERT_EQ(ordering.counts[k], neighbours[pivot].size() + 1) << seed;
      for (const int i : neighbours[pivot])
        neighbours[i].insert(neighbours[pivot].begin(), neighbours[pivot].end());
    }
  }
}

}  // namespace
}  // namespace bw::linalg
