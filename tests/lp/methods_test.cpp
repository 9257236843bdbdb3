// The options lp_method and crossover, and the race of the methods.
#include <gmock/gmock.h>

#include "branchwork/options.hpp"
#include "lp/cold_solve.hpp"
#include "lp/large_problems.hpp"
#include "lp/random_problems.hpp"
#include "lp/solve_lp.hpp"
#include "lp/verified_solve.hpp"
#include "many_threads.hpp"

namespace bw::lp {
namespace {

using testing::HasSubstr;
using testing::Not;

struct LoggedSolve {
  LoggedSolve(const Problem& problem, const Options& options)
      : solution(solve_lp(problem, options, {{}, {[this](std::string_view line) { log += line; }, 1}})) {}

  std::string log;
  Solution solution;
};

void expect_optimal_basis(const Problem& problem, const Solution& solution) {
  ASSERT_EQ(solution.status, Status::optimal);
  Simplex simplex(problem, {});
  simplex.set_states(solution.states);
  EXPECT_EQ(simplex.solve({}), Status::optimal);
  EXPECT_EQ(simplex.iterations(), 0);
}

TEST(Methods, AllAgreeWithAndWithoutPresolve) {
  for (int seed = 0; seed < 300; ++seed) {
    const Problem problem = random_problem(seed);
    const Solution expected = solve_lp(problem, {.presolve = false, .lp_method = LpMethod::dual}, {});
    for (const LpMethod method : {LpMethod::primal, LpMethod::interior}) {
      const Options options{.presolve = seed % 2 == 0, .lp_method = method, .crossover = seed % 5 > 0};
      const Solution solution = solve_lp(problem, options, {});
      ASSERT_EQ(solution.status, expected.status) << seed;
      ASSERT_TRUE(holds(problem, solution, {})) << seed;
      if (solution.status != Status::optimal) continue;
      EXPECT_NEAR(problem.objective(solution.values), problem.objective(expected.values), 1e-5) << seed;
    }
  }
}

TEST(Methods, ThePrimalMethodSolvesFromAnInfeasibleStartByItself) {
  const Problem problem = planar_assignment(7);
  Simplex simplex(problem, {.primal = true});
  // Once it is feasible it stays so, which the dual method is only at its end.
  int feasible_looks = 0;
  const Referee referee = [&](const Tableau& tableau) {
    feasible_looks +=
        tableau.is_primal_feasible() && !tableau.costs_shifted() && tableau.worst_dual_violation() > 0;
    return false;
  };
  simplex.set_referee(&referee);
  const Limits none;
  const Solution solution = run_simplex(simplex, {.limits = &none}, {});
  ASSERT_EQ(solution.status, Status::optimal);
  EXPECT_TRUE(holds(problem, solution, {}));
  EXPECT_GE(feasible_looks, 5);
}

TEST(Methods, WithoutCrossoverThePointStaysInsideTheOptimalFace) {
  const Problem problem = planar_assignment(8, 1);
  const Solution solution = solve_lp(problem, {.lp_method = LpMethod::interior, .crossover = false}, {});
  ASSERT_EQ(solution.status, Status::optimal);
  for (int j = 0; j < problem.variables(); ++j) ASSERT_GT(solution.values[j], 0.1);
}

TEST(Methods, OneThreadSwitchesOnlyWhereThatPays) {
  const Problem degenerate = planar_assignment(18);
  const LoggedSolve chosen(degenerate, {.threads = 1});
  EXPECT_THAT(chosen.log, HasSubstr("gives way to the interior method"));
  expect_optimal_basis(degenerate, chosen.solution);
  EXPECT_LT(chosen.solution.work, solve_lp(degenerate, {.lp_method = LpMethod::dual}, {}).work);

  EXPECT_THAT(LoggedSolve(covering(40, 200), {.threads = 1}).log, Not(HasSubstr("interior")));
}

TEST(Methods, ADeterministicRaceEndsAsOneThreadDoes) {
  const ManyThreads permit;
  for (const Problem& problem : {planar_assignment(15), least_deviation_fit(900, 4), covering(300, 900)}) {
    const Solution alone = solve_lp(problem, {.threads = 1}, {});
    for (const int threads : {2, 4}) {
      const Solution raced = solve_lp(problem, {.threads = threads, .deterministic = true}, {});
      EXPECT_EQ(raced.values, alone.values);
      EXPECT_EQ(raced.states, alone.states);
      EXPECT_EQ(raced.iterations, alone.iterations);
      EXPECT_EQ(raced.work, alone.work);
    }
  }
}

TEST(Methods, AFreeRaceGivesABasisOrARay) {
  const ManyThreads permit;
  Problem problem = planar_assignment(15);
  for (const int threads : {2, 3}) {
    const Solution solution = find_optimal_basis(problem, {}, {}, threads);
    expect_optimal_basis(problem, solution);
    EXPECT_EQ(solution.threads, threads);
  }
  problem.lower.back() = problem.upper.back() = 1.5;  // The three families of rows must have equal sums.
  for (const int threads : {1, 3}) {
    const Solution solution = solve_lp(problem, {.threads = threads}, {});
    ASSERT_EQ(solution.status, Status::infeasible);
    EXPECT_TRUE(holds(problem, solution, {}));
    EXPECT_EQ(solution.values.size(), problem.lower.size());
  }
}

TEST(Methods, TheLimitsHoldInEveryPhaseOfARace) {
  const ManyThreads permit;
  const Problem problem = planar_assignment(15);
  const std::int64_t whole = solve_lp(problem, {.threads = 1}, {}).iterations;
  for (std::int64_t limit = whole - 1; limit > whole - 80; limit -= 13) {
    const Solution solution = solve_lp(problem, {.threads = 2, .iteration_limit = limit}, {});
    EXPECT_EQ(solution.status, Status::iteration_limit);
    EXPECT_LE(solution.iterations, limit);
  }
  for (const int threads : {1, 2}) {
    std::stop_source stop;
    const auto sink = [&](std::string_view line) {
      if (line.starts_with("Interior    1")) stop.request_stop();
    };
    const Options options{.threads = threads, .log_level = 3, .deterministic = true};
    EXPECT_EQ(solve_lp(problem, options, {{infinity, stop.get_token()}, {sink, 3}}).status,
              Status::interrupted);
  }
}

TEST(Methods, AnExceptionFromTheLogEndsARace) {
  const ManyThreads permit;
  const auto sink = [](std::string_view line) {
    if (line.starts_with("Interior    1")) throw Error("enough");
  };
  const Options options{.threads = 2, .log_level = 3, .deterministic = true};
  EXPECT_THROW(solve_lp(planar_assignment(15), options, {{}, {sink, 3}}), Error);
}

}  // namespace
}  // namespace bw::lp
