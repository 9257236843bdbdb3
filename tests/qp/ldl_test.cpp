#include "qp/interior/ldl.hpp"

#include <gtest/gtest.h>

#include "core/numerics.hpp"

namespace bw::qp {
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

}  // namespace
}  // namespace bw::qp
