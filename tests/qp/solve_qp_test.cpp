#include "qp/solve_qp.hpp"

#include "lp/proofs/certificates.hpp"
#include "lp/solve_lp.hpp"
#include "qp/random_qp.hpp"
#include "qp/subproblem.hpp"

namespace bw::qp {
namespace {

void expect_evidence(const Problem& problem, const Solution& solution) {
  if (solution.status == Status::optimal) return expect_kkt(problem, solution.values, solution.multipliers);
  if (solution.status == Status::infeasible) {
    EXPECT_TRUE(lp::is_farkas_ray(problem, solution.ray));
    return;
  }
  ASSERT_EQ(solution.status, Status::unbounded) << solution.detail;
  EXPECT_TRUE(lp::is_improving_ray(problem, solution.ray));
  for (int j = 0; j < problem.variables(); ++j) EXPECT_NEAR(problem.hessian.dot(j, solution.ray), 0, 1e-6);
}

void expect_same(const Problem& problem, const Solution& one, const Solution& other) {
  ASSERT_EQ(to_string(one.status), to_string(other.status)) << one.detail << other.detail;
  if (one.status != Status::optimal) return;
  const double objective = problem.objective(one.values);
  EXPECT_NEAR(problem.objective(other.values), objective, 1e-6 * (1 + std::abs(objective)));
}

Subproblem product_of(const Problem& problem, bool convex) {
  return {.hessian_product =
              [&problem](std::span<const double> x, std::span<double> hx) {
                for (int j = 0; j < problem.variables(); ++j) hx[j] += problem.hessian.dot(j, x);
                return true;
              },
          .convex = convex};
}

TEST(ConvexQp, EveryMethodProvesTheSameVerdict) {
  Options iterative = sparse_options();
  iterative.reduced_hessian_limit = 1;
  iterative.partial_pricing = 3;
  int seen[3] = {};
  for (int seed = 0; seed < 1500 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_qp(seed);
    const Solution dense = solve_continuous(problem, dense_options(), {});
    expect_evidence(problem, dense);
    ++seen[dense.status == Status::optimal ? 0 : dense.status == Status::infeasible ? 1 : 2];
    for (const Options& options : {sparse_options(), iterative, interior_options()}) {
      SCOPED_TRACE(options.interior_start ? -1 : options.reduced_hessian_limit);
      const Solution sparse = solve_subproblem(problem, {.convex = true}, options, {});
      expect_same(problem, dense, sparse);
      expect_evidence(problem, sparse);
    }
  }
  for (const int count : seen) EXPECT_GT(count, 30);
}

TEST(ConvexQp, AProductEqualsTheMatrix) {
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_qp(seed);
    Problem linear = problem;
    linear.hessian = {};
    for (const Options& options : {dense_options(), sparse_options()}) {
      expect_same(problem, solve_continuous(problem, options, {}),
                  solve_subproblem(linear, product_of(problem, true), options, {}));
    }
  }
}

TEST(ConvexQp, AnyWarmStartEqualsACold) {
  for (int seed = 0; seed < 400 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_qp(seed);
    Random random(seed);
    std::vector<State> states(problem.lower.size());
    for (State& state : states) state = static_cast<State>(random.below(8));
    std::vector<double> x(problem.variables());
    for (double& entry : x) entry = random.uniform(-20, 20);
    for (const Options& options : {dense_options(), sparse_options()}) {
      const Solution cold = solve_subproblem(problem, {.convex = true}, options, {});
      expect_same(problem, cold,
                  solve_subproblem(problem, {.start = x, .states = states, .convex = true}, options, {}));
      if (cold.status != Status::optimal) continue;
      const Solution again = solve_subproblem(
          problem, {.start = std::span(cold.values).first(x.size()), .states = cold.states, .convex = true},
          options, {});
      expect_same(problem, cold, again);
      EXPECT_LE(again.iterations, 1);
    }
  }
}

TEST(ConvexQp, RescalingKeepsTheOptimum) {
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_qp(seed, true);
    const int n = problem.variables();
    Random random(seed);
    Problem scaled = problem;
    std::vector<double> unit(problem.lower.size());
    for (std::size_t k = 0; k < unit.size(); ++k) {
      unit[k] = std::pow(10, random.uniform(-2, 2));
      scaled.lower[k] /= unit[k];
      scaled.upper[k] /= unit[k];
    }
    for (int j = 0; j < n; ++j) {
      scaled.cost[j] *= unit[j];
      for (int e = scaled.a.start[j]; e < scaled.a.start[j + 1]; ++e)
        scaled.a.value[e] *= unit[j] / unit[n + scaled.a.index[e]];
      for (int e = scaled.hessian.start[j]; e < scaled.hessian.start[j + 1]; ++e)
        scaled.hessian.value[e] *= unit[j] * unit[scaled.hessian.index[e]];
    }
    const double optimum = problem.objective(solve_continuous(problem, dense_options(), {}).values);
    for (const Options& options : {dense_options(), sparse_options(), interior_options()}) {
      const Solution solution = solve_continuous(scaled, options, {});
      ASSERT_EQ(solution.status, Status::optimal) << solution.detail;
      EXPECT_NEAR(scaled.objective(solution.values), optimum, 1e-5 * (1 + std::abs(optimum)));
    }
  }
}

// Feasible points near a local minimum lie towards the vertices that random costs select.
void expect_no_better_neighbour(const Problem& problem, const Solution& solution, Random& random) {
  Problem linear = problem;
  linear.hessian = {};
  for (int trial = 0; trial < 5; ++trial) {
    for (double& cost : linear.cost) cost = random.uniform(-1, 1);
    std::vector<double> near = solve_lp(linear, {}, {}).values;
    for (std::size_t k = 0; k < near.size(); ++k)
      near[k] = solution.values[k] + 1e-4 * (near[k] - solution.values[k]);
    EXPECT_GE(problem.objective(near), problem.objective(solution.values) - 1e-9);
  }
}

TEST(IndefiniteQp, EndsAtALocalMinimumOrADeadPoint) {
  int strict = 0;
  for (int seed = 0; seed < 500 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_qp(seed, true, false);
    Random random(seed);
    for (const Options& options : {dense_options(), sparse_options()}) {
      const Solution solution = solve_subproblem(problem, {}, options, {});
      ASSERT_TRUE(solution.status == Status::locally_optimal || solution.status == Status::stationary)
          << to_string(solution.status) << solution.detail;
      expect_kkt(problem, solution.values, solution.multipliers);
      if (solution.status != Status::locally_optimal) continue;
      ++strict;
      expect_no_better_neighbour(problem, solution, random);
    }
  }
  EXPECT_GT(strict, 600);
}

TEST(IndefiniteQp, AnUnboundedRayLeadsDownForEver) {
  int rays = 0;
  for (int seed = 0; seed < 500 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_qp(seed, false, false);
    for (const Options& options : {dense_options(), sparse_options()}) {
      const Solution solution = solve_subproblem(problem, {}, options, {});
      ASSERT_NE(solution.status, Status::numerical_failure) << solution.detail;
      if (solution.status != Status::unbounded) continue;
      ++rays;
      std::vector<double> far = solution.values;
      for (int j = 0; j < problem.variables(); ++j) far[j] += 1e5 * solution.ray[j];
      EXPECT_LT(problem.objective(far), problem.objective(solution.values) - 10);
      std::ranges::copy(problem.activities(far), far.begin() + problem.variables());
      for (std::size_t k = 0; k < far.size(); ++k)
        EXPECT_LE(std::max(problem.lower[k] - far[k], far[k] - problem.upper[k]), 1e-4);
    }
  }
  EXPECT_GT(rays, 50);
}

// A chain of springs with one row and bounds: nearly every variable is superbasic.
Problem chain(int n) {
  Problem problem;
  std::vector<Triplet> springs;
  std::vector<Triplet> row;
  for (int j = 0; j < n; ++j) {
    springs.push_back({j, j, 3});
    if (j > 0) springs.insert(springs.end(), {{j, j - 1, -1}, {j - 1, j, -1}});
    row.push_back({0, j, 1});
    problem.cost.push_back(j % 400 == 0 ? -50 : std::sin(j));
  }
  problem.hessian = SparseMatrix::from_triplets(n, n, springs);
  problem.a = SparseMatrix::from_triplets(1, n, row);
  problem.lower.assign(n, -5);
  problem.upper.assign(n, 5);
  problem.lower.push_back(1);
  problem.upper.push_back(1);
  return problem;
}

TEST(SparseQp, ThousandsOfSuperbasicsNeedNoDenseFactor) {
  const Problem problem = chain(4000);
  const Solution by_gradients = solve_continuous(problem, sparse_options(), {});
  expect_evidence(problem, by_gradients);
  EXPECT_GT(std::ranges::count(by_gradients.states, State::superbasic), 3900);
  const Solution from_interior = solve_continuous(problem, interior_options(), {});
  expect_same(problem, by_gradients, from_interior);
  EXPECT_EQ(from_interior.values[0], 5);
  // Conjugate gradients prove nothing about the directions that they did not take.
  EXPECT_EQ(solve_subproblem(problem, {}, sparse_options(), {}).status, Status::stationary);
}

TEST(Qp, EveryMethodKeepsItsLimits) {
  const Problem problem = chain(900);
  for (Options options : {dense_options(), sparse_options(), interior_options()}) {
    EXPECT_EQ(solve_continuous(problem, options, {.limits = {0, {}}}).status, Status::time_limit);
    options.iteration_limit = 2;
    const Solution solution = solve_continuous(problem, options, {});
    EXPECT_EQ(solution.status, Status::iteration_limit);
    EXPECT_EQ(solution.iterations, 2);
    options.iteration_limit = unlimited;
    options.superbasics_limit = 10;
    EXPECT_EQ(solve_continuous(problem, options, {}).status, Status::size_limit);
  }
}

TEST(Convexity, TellsSemidefiniteFromIndefiniteAtAnyScale) {
  Problem problem;
  problem.cost.resize(3);
  for (const double unit : {1e-6, 1.0, 1e6}) {
    for (const double coupling : {2.0, 2.0001}) {
      const std::vector<Triplet> entries = {
          {0, 0, unit * unit}, {0, 2, coupling * unit}, {2, 0, coupling * unit}, {2, 2, 4}};
      problem.hessian = SparseMatrix::from_triplets(3, 3, entries);
      EXPECT_EQ(is_convex(problem), coupling == 2) << unit;
    }
  }
}

}  // namespace
}  // namespace bw::qp
