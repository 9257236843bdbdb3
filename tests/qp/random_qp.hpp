// Seeded quadratic programs with small whole data, so that ties, degeneracy and dependent rows are common,
// and checks of an answer that share no code with the solvers.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "branchwork/options.hpp"
#include "lp/random_problems.hpp"

namespace bw::qp {

// H = Σ ± r·rᵀ over `rank` sparse vectors, now and then with the identity added.
inline void add_hessian(Random& random, int rank, bool convex, Problem& problem) {
  const int n = problem.variables();
  const int curved = random.between((n + 1) / 2, n);
  std::vector<Triplet> entries;
  for (int term = 0; term < rank; ++term) {
    std::vector<double> r(n);
    for (int k = random.between(1, 4); k > 0; --k) r[random.below(curved)] = random.between(-3, 3);
    const double sign = convex || random.below(2) == 0 ? 1 : -1;
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n && r[i] != 0; ++j) entries.push_back({i, j, sign * r[i] * r[j]});
    }
  }
  if (convex && rank % 3 == 2) {
    for (int j = 0; j < n; ++j) entries.push_back({j, j, 1});
  }
  problem.hessian = SparseMatrix::from_triplets(n, n, entries);
}

// Linear, semidefinite or definite; some are infeasible and some unbounded, unless `solvable`.
inline Problem random_qp(int seed, bool solvable = false, bool convex = true) {
  Random random(seed);
  const int size = seed % 10 == 0 ? 45 : 12;
  Problem problem = lp::random_problem(random, {.variables = random.between(1, size),
                                                .rows = seed % 7 == 3 ? 0 : random.between(0, size),
                                                .boxed = solvable || random.below(3) == 0,
                                                .feasible = solvable || random.below(4) > 0,
                                                .integers = 0.25});
  add_hessian(random, random.below(2 * problem.variables() + 1), convex, problem);
  return problem;
}

inline Options dense_options() { return {.relaxation = RelaxationKind::dense}; }
inline Options sparse_options() { return {.relaxation = RelaxationKind::sparse, .interior_start = false}; }
inline Options interior_options() { return {.relaxation = RelaxationKind::sparse}; }

inline void expect_kkt(const Problem& problem, std::span<const double> values,
                       std::span<const double> multipliers, double tolerance = 1e-6) {
  const int n = problem.variables();
  const std::vector<double> rows = problem.activities(values);
  for (int k = 0; k < n + problem.rows(); ++k) {
    const double value = k < n ? values[k] : rows[k - n];
    EXPECT_NEAR(values[k], value, tolerance) << k;
    EXPECT_LE(std::max(problem.lower[k] - value, value - problem.upper[k]), tolerance) << k;
    if (std::abs(multipliers[k]) <= tolerance) continue;
    EXPECT_NEAR(multipliers[k] * (value - (multipliers[k] > 0 ? problem.lower[k] : problem.upper[k])), 0,
                10 * tolerance)
        << k;
  }
  for (int j = 0; j < n; ++j) {
    EXPECT_NEAR(problem.cost[j] + problem.hessian.dot(j, values),
                multipliers[j] + problem.a.dot(j, multipliers.subspan(n)), 10 * tolerance)
        << j;
  }
}

}  // namespace bw::qp
