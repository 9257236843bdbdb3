// Seeded problems on which the methods differ.
#pragma once

#include "core/numerics.hpp"
#include "core/problem.hpp"

namespace bw::lp {

// The three-index assignment problem's relaxation, with n³ variables and 3n² equations, of which many are
// dependent. It is very degenerate, and its bases fill in.
inline Problem planar_assignment(int n, int highest_cost = 100) {
  Random random(n);
  Problem problem;
  problem.a.rows = 3 * n * n;
  for (int j = 0; j < n * n * n; ++j) {
    const std::vector<int> rows = {j / n, n * n + j % (n * n), 2 * n * n + j / (n * n) * n + j % n};
    problem.a.append_column(rows, std::vector<double>(3, 1));
    problem.cost.push_back(random.between(1, highest_cost));
  }
  problem.lower.assign(problem.variables(), 0);
  problem.upper.assign(problem.variables(), infinity);
  problem.lower.resize(problem.variables() + problem.rows(), 1);
  problem.upper.resize(problem.lower.size(), 1);
  problem.integer.resize(problem.variables());
  return problem;
}

// The least sum of absolute errors in a linear fit: a few free, dense columns, and two short ones a row.
inline Problem least_deviation_fit(int points, int terms) {
  Random random(points);
  std::vector<Triplet> entries;
  Problem problem;
  problem.cost.assign(terms, 0);
  problem.cost.resize(terms + 2 * points, 1);
  problem.lower.assign(terms, -infinity);
  problem.lower.resize(problem.variables(), 0);
  problem.upper.assign(problem.variables(), infinity);
  for (int i = 0; i < points; ++i) {
    for (int j = 0; j < terms; ++j) entries.push_back({i, j, random.uniform(-1, 1)});
    entries.insert(entries.end(), {{i, terms + 2 * i, 1}, {i, terms + 2 * i + 1, -1}});
    problem.lower.push_back(random.uniform(-5, 5));
    problem.upper.push_back(problem.lower.back());
  }
  problem.a = SparseMatrix::from_triplets(points, problem.variables(), entries);
  problem.integer.resize(problem.variables());
  return problem;
}

// Each row must be covered by columns of a few random entries.
inline Problem covering(int rows, int columns) {
  Random random(rows);
  std::vector<Triplet> entries;
  Problem problem;
  for (int j = 0; j < columns; ++j) {
    for (int k = std::max(4, 4 * rows / columns); k > 0; --k) entries.push_back({random.below(rows), j, 1});
    problem.cost.push_back(random.between(10, 30));
  }
  for (int i = 0; i < rows; ++i) entries.push_back({i, random.below(columns), 1});
  problem.a = SparseMatrix::from_triplets(rows, columns, entries);
  problem.lower.assign(columns, 0);
  problem.lower.resize(columns + rows, 1);
  problem.upper.assign(columns + rows, infinity);
  problem.integer.resize(columns);
  return problem;
}

}  // namespace bw::lp
