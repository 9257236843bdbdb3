#include "lp/lu/lu.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "core/numerics.hpp"

namespace bw::lp {
namespace {

SparseMatrix random_matrix(Random& random, int rows, int columns, int per_column) {
  std::vector<Triplet> entries;
  for (int j = 0; j < columns; ++j) {
    for (int k = random.between(1, per_column); k > 0; --k)
      entries.push_back({random.below(rows), j, static_cast<double>(random.between(-3, 3))});
  }
  return SparseMatrix::from_triplets(rows, columns, entries);
}

// The largest residual of a solve with B and of one with its transpose.
double residual(Lu& lu, const SparseMatrix& a, std::span<const int> basic, Random& random) {
  WorkVector x(a.rows);
  for (int k = random.below(2) ? 1 : a.rows; k > 0; --k) x.add(random.below(a.rows), random.uniform(1, 2));
  WorkVector y = x;
  std::vector<double> left = x.value;
  const std::vector<double> right = x.value;
  lu.solve(x);
  lu.solve_transposed(y);
  for (const int p : x.nonzeros()) {
    if (basic[p] < a.columns()) {
      a.add_column_to(basic[p], -x[p], left);
    } else {
      left[basic[p] - a.columns()] += x[p];
    }
  }
  double worst = 0;
  for (int p = 0; p < a.rows; ++p) {
    const double product = basic[p] < a.columns() ? a.dot(basic[p], y.value) : -y[basic[p] - a.columns()];
    worst = std::max({worst, std::abs(left[p]), std::abs(product - right[p])});
  }
  return worst;
}

// Brings a random column into the basis, at its largest pivot. False if that spoils the factors.
bool exchange_at_random(Lu& lu, const SparseMatrix& a, std::span<int> basic, Random& random) {
  const int j = random.below(a.columns());
  WorkVector column(a.rows);
  a.add_column_to(j, 1, column.value);
  column.reindex();
  lu.solve_entering(column);
  if (column.count == 0) return true;
  const int p = std::ranges::max(column.nonzeros(), {}, [&](int i) { return std::abs(column[i]); });
  WorkVector row(a.rows);
  if (random.below(2) == 0) lu.solve_leaving(p, row);
  basic[p] = j;
  return lu.replace(p, column[p]);
}

TEST(Lu, SolvesAfterRepairAndAfterEachUpdate) {
  for (int seed = 0; seed < 120; ++seed) {
    Random random(seed);
    const int m = random.between(1, 150);
    const SparseMatrix a = random_matrix(random, m, 2 * m, seed % 3 == 0 ? m : 5);
    std::vector<int> basic(m);
    std::iota(basic.begin(), basic.end(), seed % 2 == 0 ? 0 : m + m / 4);
    Lu lu;
    lu.factorize(a, basic);
    ASSERT_LT(residual(lu, a, basic, random), 1e-7) << seed;
    for (int update = 0; update < 30; ++update) {
      ASSERT_TRUE(exchange_at_random(lu, a, basic, random)) << seed;
      ASSERT_LT(residual(lu, a, basic, random), 1e-7) << seed;
    }
  }
}

TEST(Lu, SolvesAfterRowsAreAddedBetweenUpdates) {
  for (int seed = 0; seed < 120; ++seed) {
    Random random(seed);
    const int first = random.between(1, 100);
    const int n = 2 * first;
    // Each of its columns is a row.
    const SparseMatrix all = random_matrix(random, n, first + 40, seed % 3 == 0 ? n : 8);
    SparseMatrix by_row{.rows = n};
    for (int i = 0; i < first; ++i) by_row.append_column(all.indices(i), all.values(i));
    SparseMatrix a = by_row.transposed();
    std::vector<int> basic(first);
    std::iota(basic.begin(), basic.end(), 0);
    Lu lu;
    lu.factorize(a, basic);
    for (int round = 0; round < 8; ++round) {
      SparseMatrix over_basis{.rows = a.rows};
      for (int i = a.rows, end = a.rows + random.between(1, 5); i < end; ++i) {
        by_row.append_column(all.indices(i), all.values(i));
        for (int e = all.start[i]; e < all.start[i + 1]; ++e) {
          const auto place = std::ranges::find(basic, all.index[e]);
          if (place == basic.end()) continue;
          over_basis.index.push_back(static_cast<int>(place - basic.begin()));
          over_basis.value.push_back(all.value[e]);
        }
        over_basis.start.push_back(static_cast<int>(over_basis.index.size()));
        basic.push_back(n + i);
      }
      a = by_row.transposed();
      lu.add_rows(over_basis);
      ASSERT_LT(residual(lu, a, basic, random), 1e-7) << seed;
      for (int update = 0; update < 4; ++update) {
        ASSERT_TRUE(exchange_at_random(lu, a, basic, random)) << seed;
        ASSERT_LT(residual(lu, a, basic, random), 1e-7) << seed;
      }
    }
  }
}

TEST(Lu, EjectsOneOfTwoParallelColumns) {
  const std::vector<Triplet> entries = {{0, 0, 1}, {1, 0, 2}, {0, 1, 2}, {1, 1, 4}};
  std::vector<int> basic = {0, 1};
  Lu lu;
  EXPECT_EQ(lu.factorize(SparseMatrix::from_triplets(2, 2, entries), basic).size(), 1);
  EXPECT_EQ(std::ranges::count_if(basic, [](int k) { return k >= 2; }), 1);
}

}  // namespace
}  // namespace bw::lp
