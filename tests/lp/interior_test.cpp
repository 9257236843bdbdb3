// The interior method and crossover by themselves, with no simplex solve to fall back on.
#include <gtest/gtest.h>

#include <map>

#include "core/parallel/team.hpp"
#include "lp/crossover/crossover.hpp"
#include "lp/interior_route.hpp"
#include "lp/large_problems.hpp"
#include "lp/proofs/certificates.hpp"
#include "lp/random_problems.hpp"
#include "lp/verified_solve.hpp"

namespace bw::lp {
namespace {

Solution by_interior(const Problem& problem, bool crossover, const Context& context = {},
                     std::int64_t iterations = unlimited) {
  return InteriorSolver(problem, context).solve(interior_goal(problem, {}, crossover, iterations), {});
}

Solution by_simplex(const Problem& problem) {
  Simplex simplex(problem, {});
  return verified_solve(problem, simplex, {}, {});
}

TEST(Interior, GivesTheSimplexMethodsVerdictsWithCertificates) {
  std::map<Status, int> verdicts;
  for (int seed = 0; seed < 600; ++seed) {
    const Problem problem = random_problem(seed);
    const Solution expected = by_simplex(problem);
    const Solution solution = by_interior(problem, false);
    ASSERT_EQ(solution.status, expected.status) << seed;
    ++verdicts[solution.status];
    EXPECT_TRUE(holds(problem, solution, {})) << seed;
    if (solution.status != Status::optimal) continue;
    const double optimum = problem.objective(expected.values);
    EXPECT_NEAR(problem.objective(solution.values), optimum, 1e-6 * (1 + std::abs(optimum))) << seed;
  }
  for (const Status status : {Status::optimal, Status::infeasible, Status::unbounded})
    EXPECT_GE(verdicts[status], 30);
}

TEST(Interior, KeepsDenseColumnsOutOfTheNormalEquations) {
  const Problem problem = least_deviation_fit(1500, 5);
  KktAnalysis analysis(problem);
  while (!analysis.is_finished()) analysis.advance({});
  EXPECT_EQ(analysis.best().value().kept.size(), 5);
  EXPECT_LT(analysis.best().value().ordering.entries, 7 * problem.rows());
  const Solution solution = by_interior(problem, false);
  ASSERT_EQ(solution.status, Status::optimal);
  EXPECT_TRUE(holds(problem, solution, {}));
  EXPECT_LT(solution.iterations, 25);
}

TEST(Interior, FactorisesATallProblemByItsColumns) {
  const Problem problem = covering(3000, 100);
  KktAnalysis analysis(problem);
  while (!analysis.is_finished()) analysis.advance({});
  EXPECT_LT(analysis.best().value().ordering.entries, 30'000);
}

// The rows u_i − 2u_{i+1} + u_{i+2} ≥ 0 are so nearly dependent that their multipliers dwarf the start's.
TEST(Interior, RecoversFromAStartThatIsTooSmall) {
  constexpr int n = 3000;
  Problem problem;
  std::vector<Triplet> rows;
  std::vector<Triplet> curvature;
  for (int j = 0; j < n; ++j) {
    problem.cost.push_back(-std::cos(9.0 * j / n));
    curvature.push_back({j, j, 1});
    if (j + 2 < n) rows.insert(rows.end(), {{j, j, 1}, {j, j + 1, -2}, {j, j + 2, 1}});
  }
  problem.a = SparseMatrix::from_triplets(n - 2, n, rows);
  problem.hessian = SparseMatrix::from_triplets(n, n, curvature);
  problem.lower.assign(n, -infinity);
  problem.lower.resize(2 * n - 2, 0);
  problem.upper.assign(2 * n - 2, infinity);
  const Solution solution = by_interior(problem, true);
  EXPECT_EQ(solution.status, Status::optimal);
  EXPECT_LT(solution.iterations, 45);
}

// min −x + ½(y − x)² is unbounded along (1, 1), and ½x² more makes it bounded.
TEST(Interior, TellsAFlatRayFromACurvedOne) {
  Problem problem;
  problem.cost = {-1, 0};
  problem.a = SparseMatrix::from_triplets(1, 2, std::vector<Triplet>{{0, 0, 1}, {0, 1, 1}});
  problem.hessian =
      SparseMatrix::from_triplets(2, 2, std::vector<Triplet>{{0, 0, 1}, {0, 1, -1}, {1, 0, -1}, {1, 1, 1}});
  problem.lower = {0, 0, 1};
  problem.upper.assign(3, infinity);
  const Solution flat = by_interior(problem, true);
  ASSERT_EQ(flat.status, Status::unbounded);
  EXPECT_NEAR(flat.ray[0] / flat.ray[1], 1, 1e-12);
  problem.hessian.value[0] = 2;
  const Solution curved = by_interior(problem, true);
  ASSERT_EQ(curved.status, Status::optimal);
  EXPECT_NEAR(problem.objective(curved.values), -0.5, 1e-8);
}

TEST(Interior, HeedsItsLimits) {
  const Problem problem = planar_assignment(8);
  EXPECT_EQ(by_interior(problem, true, {Limits(0, {})}).status, Status::time_limit);
  const Solution short_run = by_interior(problem, true, {}, 3);
  EXPECT_EQ(short_run.status, Status::iteration_limit);
  EXPECT_EQ(short_run.iterations, 3);

  std::stop_source stop;
  const auto stop_at_second = [&](std::string_view line) {
    if (line.starts_with("Interior    2")) stop.request_stop();
  };
  const Solution stopped = by_interior(problem, true, {{infinity, stop.get_token()}, {stop_at_second, 3}});
  EXPECT_EQ(stopped.status, Status::interrupted);
  EXPECT_EQ(stopped.iterations, 2);
}

// Returns the simplex iterations that were left to do.
std::int64_t check_crossover(const Problem& problem, const Solution& point) {
  Simplex simplex(problem, {});
  EXPECT_FALSE(cross_over(simplex, point, unlimited, {}));
  const Solution vertex = run_simplex(simplex, {}, {});
  EXPECT_EQ(vertex.status, Status::optimal);
  EXPECT_TRUE(holds(problem, vertex, {}));
  EXPECT_EQ(std::ranges::count(vertex.states, State::free), problem.rows());
  return vertex.iterations;
}

TEST(Crossover, LeavesTheSimplexMethodNothingToDo) {
  int optima = 0;
  for (int seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem(seed);
    const Solution point = by_interior(problem, true);
    if (point.status != Status::optimal) continue;
    ++optima;
    EXPECT_EQ(check_crossover(problem, point), 0);
  }
  EXPECT_GE(optima, 150);
}

TEST(Crossover, FindsAVertexOfALargeOptimalFace) {
  const Problem problem = planar_assignment(12, 2);
  const Solution point = by_interior(problem, true);
  ASSERT_EQ(point.status, Status::optimal);
  EXPECT_GT(std::ranges::count(point.states, State::free), problem.rows());
  EXPECT_EQ(check_crossover(problem, point), 0);

  Simplex simplex(problem, {});
  EXPECT_EQ(cross_over(simplex, point, 5, {}), Status::iteration_limit);
  Simplex late(problem, {});
  EXPECT_EQ(cross_over(late, point, unlimited, {Limits(0, {})}), Status::time_limit);
}

}  // namespace
}  // namespace bw::lp
