// Seeded problems with a known feasible point, rich in the structures that presolve looks for.
#pragma once

#include <cmath>

#include "core/numerics.hpp"
#include "core/problem.hpp"

namespace bw::lp {

struct Shape {
  int variables = 12;
  int rows = 8;
  bool boxed = false;    // No infinite bounds on variables, so there is an optimum.
  bool feasible = true;  // Otherwise the rows' bounds are moved at random.
  double integers = 0;   // The share of integer variables.
  int widest = 4;        // The largest distance from the known point to a finite bound.
};

inline Problem random_problem(Random& random, const Shape& shape) {
  const int n = shape.variables;
  const int m = shape.rows;
  std::vector<std::vector<double>> dense(m, std::vector<double>(n));
  for (auto& row : dense) {
    const bool unit = random.below(3) == 0;
    for (int k = random.between(1, random.below(4) == 0 ? n : 4); k > 0; --k)
      row[random.below(n)] = (random.below(3) == 0 ? -1 : 1) * (unit ? 1 : random.between(1, 6));
    if (random.below(10) > 0) continue;
    const double factor = random.between(-2, 2);
    const std::vector<double> other = dense[random.below(m)];
    for (int j = 0; j < n; ++j) row[j] = factor * other[j];
  }
  Problem problem;
  std::vector<double> point;
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    const int twin = j > 0 && random.below(8) == 0 ? random.below(j) : -1;
    const double factor = random.below(2) == 0 ? 1 : random.between(-2, 2);
    for (int i = 0; i < m; ++i) {
      if (twin >= 0) dense[i][j] = factor * dense[i][twin];
      entries.push_back({i, j, dense[i][j]});
    }
    problem.cost.push_back(twin >= 0 && random.below(2) == 0 ? factor * problem.cost[twin]
                                                             : random.between(-4, 6));
    problem.integer.push_back(random.uniform() < shape.integers);
    const bool binary = problem.integer[j] && random.below(3) > 0;
    point.push_back(binary ? random.below(2) : random.between(-2, 3));
    problem.lower.push_back(binary ? 0
                            : !shape.boxed && random.below(6) == 0
                                ? -infinity
                                : point[j] - random.below(shape.widest + 1));
    problem.upper.push_back(binary ? 1
                            : !shape.boxed && random.below(3) == 0
                                ? infinity
                                : point[j] + random.below(shape.widest + 1));
  }
  problem.a = SparseMatrix::from_triplets(m, n, entries);
  for (double activity : problem.activities(point)) {
    if (!shape.feasible && random.below(3) == 0) activity += random.between(-6, 6);
    const int kind = random.below(7);
    problem.lower.push_back(kind < 2 ? activity : kind < 4 ? -infinity : activity - 0.5 * random.below(7));
    problem.upper.push_back(kind < 2 ? activity : kind > 4 ? infinity : activity + 0.5 * random.below(7));
  }
  problem.offset = random.between(-3, 3);
  return problem;
}

inline Problem random_problem(int seed) {
  Random random(seed);
  const int size = seed % 10 == 0 ? 60 : 14;
  return random_problem(random, {.variables = random.between(1, size),
                                 .rows = random.between(0, size),
                                 .boxed = seed % 3 == 0,
                                 .feasible = seed % 4 != 1});
}

}  // namespace bw::lp
