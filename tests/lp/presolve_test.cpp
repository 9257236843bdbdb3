#include "lp/presolve/presolve.hpp"

#include <gmock/gmock.h>

#include <map>

#include "branchwork/options.hpp"
#include "lp/proofs/certificates.hpp"
#include "lp/random_problems.hpp"
#include "lp/solve_lp.hpp"
#include "lp/verified_solve.hpp"

namespace bw::lp {
namespace {

struct Optimum {
  double value = infinity;
  std::vector<double> x;
};

// Plain depth-first branching, without presolve. The integers must be bounded.
void branch(Problem& problem, Simplex& simplex, Optimum& best) {
  const Status status = simplex.solve({.cutoff = best.value - 1e-9});
  if (status == Status::unbounded) best.value = -infinity;
  if (status != Status::optimal) return;
  const std::vector<double> x(simplex.values().begin(), simplex.values().begin() + problem.variables());
  for (int j = 0; j < problem.variables(); ++j) {
    if (!problem.integer[j] || std::abs(x[j] - std::round(x[j])) < 1e-7) continue;
    for (const bool up : {false, true}) {
      double& bound = up ? problem.lower[j] : problem.upper[j];
      const double before = std::exchange(bound, up ? std::ceil(x[j]) : std::floor(x[j]));
      simplex.set_bounds(j, problem.lower[j], problem.upper[j]);
      branch(problem, simplex, best);
      bound = before;
      simplex.set_bounds(j, problem.lower[j], problem.upper[j]);
    }
    return;
  }
  best = {simplex.objective(), x};
}

Optimum integer_optimum(Problem problem) {
  for (int j = 0; j < problem.variables(); ++j) {
    if (!problem.integer[j]) continue;
    problem.lower[j] = std::max(problem.lower[j], -1e3);
    problem.upper[j] = std::min(problem.upper[j], 1e3);
  }
  Simplex simplex(problem, {});
  Optimum best;
  branch(problem, simplex, best);
  return best;
}

double violation(const Problem& problem, const std::vector<double>& x) {
  Solution solution;
  solution.values = x;
  solution.multipliers.resize(problem.lower.size());
  double worst = residuals(problem, solution).primal;
  for (int j = 0; j < problem.variables(); ++j)
    worst = std::max(worst, problem.integer[j] ? std::abs(x[j] - std::round(x[j])) : 0);
  return worst;
}

Problem random_integer_problem(int seed) {
  Random random(seed);
  Problem problem = random_problem(random, {.variables = random.between(2, 14),
                                            .rows = random.between(1, 10),
                                            .boxed = seed % 2 == 0,
                                            .feasible = seed % 5 != 0,
                                            .integers = seed % 3 == 0 ? 1 : 0.6});
  for (int j = 0; j < problem.variables(); ++j) {
    if (!problem.integer[j]) continue;
    problem.lower[j] = std::max(problem.lower[j], -6.0);
    problem.upper[j] = std::min(problem.upper[j], 7.0);
  }
  return problem;
}

// Packing, covering, partitioning and implication rows over binaries.
Problem random_logic_problem(int seed) {
  Random random(seed);
  const int n = random.between(5, 12);
  const int m = random.between(3, 16);
  Problem problem;
  for (int j = 0; j < n; ++j) problem.cost.push_back(random.between(-6, 3));
  problem.integer.assign(n, 1);
  problem.lower.assign(n, 0);
  problem.upper.assign(n, 1);
  std::vector<Triplet> entries;
  for (int i = 0; i < m; ++i) {
    int negated = 0;
    for (int k = random.between(2, 3), j = random.below(n); k > 0; --k, j = (j + random.between(1, 2)) % n) {
      const bool negate = random.below(6) == 0;
      negated += negate;
      entries.push_back({i, j, negate ? -1.0 : 1.0});
    }
    const int kind = random.below(10);
    problem.lower.push_back(kind < 2 ? 1 - negated : -infinity);
    problem.upper.push_back(kind > 0 ? 1 - negated : infinity);
  }
  problem.a = SparseMatrix::from_triplets(m, n, entries);
  return problem;
}

// Rows that overlap: some hold a multiple of an equation, or are a sum of two. Continuous columns with one
// entry sit in the inequalities.
Problem random_overlapping_problem(int seed) {
  Random random(seed);
  const int shared = random.between(4, 7);
  const int n = shared + random.below(5);
  const int m = random.between(3, 6);
  const double unit = seed % 3 == 0 ? 0.1 : 1;
  Problem problem;
  std::vector<double> point;
  for (int j = 0; j < n; ++j) {
    problem.cost.push_back(random.between(-5, 5));
    problem.integer.push_back(j < shared && seed % 5 != 0 && random.below(4) > 0);
    problem.lower.push_back(random.between(-2, 0));
    problem.upper.push_back(problem.lower[j] + random.between(1, 5));
    point.push_back(problem.lower[j] + random.below(2));
    if (!problem.integer[j] && random.below(5) == 0) problem.upper[j] = infinity;
  }
  std::vector<std::vector<double>> dense(m, std::vector<double>(n));
  std::vector<Triplet> entries;
  for (int i = 0; i < m; ++i) {
    for (int k = i < 2 ? 4 : random.below(3); k > 0; --k)
      dense[i][random.below(shared)] = random.between(-3, 3);
    for (int other = 0; other < 2 && i >= 2; ++other) {
      const int factor = random.between(-1, 2);
      for (int j = 0; j < shared; ++j) dense[i][j] += factor * dense[other][j];
    }
    for (int j = 0; j < shared; ++j) entries.push_back({i, j, unit * dense[i][j]});
  }
  for (int j = shared; j < n; ++j) entries.push_back({m - 1, j, unit * random.between(-3, 3)});
  problem.a = SparseMatrix::from_triplets(m, n, entries);
  for (const double activity : problem.activities(point)) {
    const int kind = random.below(4);
    problem.lower.push_back(kind < 2 ? activity : kind == 2 ? -infinity : activity - unit * random.below(4));
    problem.upper.push_back(kind < 2 ? activity : kind == 3 ? infinity : activity + unit * random.below(4));
  }
  return problem;
}

Problem random_structured_problem(int seed) {
  if (seed % 4 == 1) return random_overlapping_problem(seed);
  return seed % 4 == 3 ? random_logic_problem(seed) : random_integer_problem(seed);
}

void expect_same_integer_optimum(const Problem& problem, const Options& options, PresolveSettings settings,
                                 std::map<std::string, std::int64_t>& effects) {
  const Optimum expected = integer_optimum(problem);
  if (expected.value == -infinity) return;
  settings.integers = true;
  settings.debug_point = expected.x;
  const Presolved reduced = presolve(problem, options, settings, {});
  for (const TechniqueStatistics& entry : reduced.statistics) effects[entry.name] += entry.effect;
  const Optimum found = reduced.verdict ? Optimum() : integer_optimum(reduced.problem);
  if (expected.value == infinity) {
    ASSERT_EQ(found.value, infinity);
    return;
  }
  ASSERT_NEAR(found.value, expected.value, 1e-6);
  const Postsolve postsolve = Postsolve::deserialize(reduced.postsolve.serialize());
  // A point that is feasible but poor must come back as well.
  Problem reversed = reduced.problem;
  for (double& cost : reversed.cost) cost = -cost;
  const Optimum worst = integer_optimum(reversed);
  for (const auto& x : {found.x, std::isfinite(worst.value) ? worst.x : reduced.debug_point}) {
    const std::vector<double> restored = postsolve.restore(x);
    ASSERT_LT(violation(problem, restored), 1e-6);
    ASSERT_NEAR(problem.objective(restored), reduced.problem.objective(x), 1e-6);
    ASSERT_THAT(postsolve.reduce(restored), testing::Pointwise(testing::DoubleNear(1e-6), x));
  }
  if (!settings.dual_reductions) {
    ASSERT_LT(violation(reduced.problem, postsolve.reduce(expected.x)), 1e-6);
  }
  for (int j = 0; j < std::ssize(settings.keep); ++j) {
    if (settings.keep[j]) {
      ASSERT_THAT(std::vector(postsolve.original_variables().begin(), postsolve.original_variables().end()),
                  testing::Contains(j));
    }
  }
}

TEST(Presolve, KeepsTheIntegerOptimum) {
  std::map<std::string, std::int64_t> effects;
  for (int seed = 0; seed < 4000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_structured_problem(seed);
    std::vector<std::uint8_t> keep(problem.variables());
    for (std::size_t j = 0; j < keep.size(); j += 3) keep[j] = seed % 7 == 0;
    expect_same_integer_optimum(problem, {}, {.dual_reductions = seed % 11 != 0, .keep = keep}, effects);
  }
}

std::vector<TechniqueStatistics> all_reductions() {
  return presolve(random_integer_problem(0), {}, {.integers = true}, {}).statistics;
}

Options only_reduction(std::string_view name) {
  Options options;
  for (const TechniqueStatistics& other : all_reductions())
    options.presolve_skip += other.name == name ? "" : other.name + ",";
  return options;
}

TEST(Presolve, EachReductionAloneActsAndKeepsTheOptimum) {
  for (const TechniqueStatistics& tested : all_reductions()) {
    const Options options = only_reduction(tested.name);
    std::map<std::string, std::int64_t> effects;
    for (int seed = 0; seed < 500 && !HasFailure(); ++seed) {
      SCOPED_TRACE(tested.name + " " + std::to_string(seed));
      const Problem problem = random_structured_problem(seed);
      // It acts only where some constraint has told presolve which ways it leaves free.
      const std::vector<FreeWays> ways(tested.name == "dual_bounds" ? problem.variables() : 0, {true, true});
      expect_same_integer_optimum(problem, options, {.free_ways = ways}, effects);
    }
    EXPECT_EQ(effects.size(), 1);
    EXPECT_GT(effects[tested.name], 0) << tested.name;
  }
}

// Rows ≤ their sides, over columns from 0 to their upper bounds.
Problem dense_problem(const std::vector<std::vector<double>>& rows, const std::vector<double>& sides,
                      const std::vector<double>& cost, const std::vector<double>& upper) {
  Problem problem;
  std::vector<Triplet> entries;
  for (int i = 0; i < std::ssize(rows); ++i) {
    for (int j = 0; j < std::ssize(cost); ++j) entries.push_back({i, j, rows[i][j]});
  }
  problem.a =
      SparseMatrix::from_triplets(static_cast<int>(rows.size()), static_cast<int>(cost.size()), entries);
  problem.cost = cost;
  problem.integer.assign(cost.size(), 1);
  problem.lower.assign(cost.size(), 0);
  problem.lower.resize(cost.size() + rows.size(), -infinity);
  problem.upper = upper;
  problem.upper.insert(problem.upper.end(), sides.begin(), sides.end());
  return problem;
}

void expect_no_change_without_dual_reductions(const Problem& problem, const Options& options) {
  const std::vector<std::uint8_t> keep(problem.variables(), 1);
  EXPECT_EQ(presolve(problem, options, {.integers = true, .keep = keep}, {}).statistics[0].effect, 0);
  EXPECT_EQ(presolve(problem, options, {.integers = true, .dual_reductions = false}, {}).statistics[0].effect,
            0);
}

TEST(Presolve, SubstitutesAColumnThatFollowsABinary) {
  // x wants to rise, and x ≤ 4z.
  Problem problem = dense_problem({{1, -4}}, {0}, {-1, 3}, {4, 1});
  problem.integer[0] = 0;
  const Options options = only_reduction("dual_substitution");
  const Presolved reduced = presolve(problem, options, {.integers = true}, {});
  ASSERT_THAT(reduced.problem.cost, testing::ElementsAre(-1));
  EXPECT_THAT(reduced.postsolve.restore(std::vector<double>{1}), testing::ElementsAre(4, 1));
  expect_no_change_without_dual_reductions(problem, options);
}

TEST(Presolve, StuffsSingletonsInTheOrderOfTheirGain) {
  // The room is 3 or 4. The best always fits, and the worst is never reached.
  Problem problem = dense_problem({{1, 1, 1, 1}}, {4}, {-1, -2, -3, -9}, {2, 2, 2, 1});
  problem.integer = {0, 0, 0, 1};
  const Options options = only_reduction("singleton_stuffing");
  const Presolved reduced = presolve(problem, options, {.integers = true}, {});
  ASSERT_EQ(reduced.problem.variables(), 2);
  EXPECT_THAT(reduced.postsolve.restore(std::vector<double>{1, 1}), testing::ElementsAre(0, 1, 2, 1));
  expect_no_change_without_dual_reductions(problem, options);
}

TEST(Presolve, BoundsAnIntegerByTwoRows) {
  // x + y ≥ 5 leaves z ≤ 3.
  const Problem problem = dense_problem({{1, 1, 1}, {-1, -1, 0}}, {8, -5}, {0, 0, 0}, {8, 8, 8});
  EXPECT_EQ(presolve(problem, only_reduction("two_row_bounds"), {.integers = true}, {}).problem.upper[2], 3);
}

TEST(Presolve, CancelsEntriesOnlyIfThatIsExact) {
  for (const double factor : {2.0, 0.1}) {
    Problem problem =
        dense_problem({{1, 1, 1, 0}, {factor, factor, factor, 1}}, {3, 8}, {0, 0, 0, 0}, {8, 8, 8, 8});
    problem.lower[4] = 3;
    const Problem reduced = presolve(problem, only_reduction("sparsify"), {.integers = true}, {}).problem;
    EXPECT_EQ(reduced.a.nonzeros(), factor == 2 ? 4 : 7);
    EXPECT_EQ(reduced.upper.back(), factor == 2 ? 2 : 8);
  }
}

TEST(Presolve, ALargeCostMakesASliverOfRoomMatter) {
  // min 1e20 t − 1e19 p, p ≤ t ≤ 1e-12. The row has next to no room, but the optimum is t = 0.
  const Problem problem{.a = SparseMatrix::from_triplets(1, 2, std::vector<Triplet>{{0, 0, -1}, {0, 1, 1}}),
                        .hessian = {},
                        .cost = {1e20, -1e19},
                        .lower = {0, 0, -infinity},
                        .upper = {1e-12, infinity, 0},
                        .integer = {0, 0}};
  const Presolved reduced = presolve(problem, {}, {.integers = true}, {});
  ASSERT_FALSE(reduced.verdict);
  const std::vector<double> origin(reduced.problem.variables());
  EXPECT_EQ(problem.objective(reduced.postsolve.restore(origin)), 0);
}

TEST(Presolve, RestoresAnOptimalBasisWithItsMultipliers) {
  int optimal = 0;
  int needed_iterations = 0;
  for (int seed = 0; seed < 4000; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem(seed);
    Simplex plain(problem, {});
    const Status expected = plain.solve({});
    const Solution whole = solve_lp(problem, {}, {});
    ASSERT_EQ(whole.status, expected);
    ASSERT_TRUE(holds(problem, whole, {}));
    if (expected != Status::optimal) continue;

    const Presolved reduced =
        presolve(problem, {}, {.debug_point = std::span(whole.values).first(problem.variables())}, {});
    Simplex simplex(reduced.problem, {});
    const Solution restored = reduced.postsolve.restore(problem, run_simplex(simplex, {}, {}));
    ASSERT_EQ(restored.status, Status::optimal);
    ASSERT_TRUE(holds(problem, restored, {}));
    ASSERT_NEAR(problem.objective(restored.values), plain.objective(), 1e-6);
    ASSERT_EQ(std::ranges::count(restored.states, State::free), problem.rows());
    Simplex warm(problem, {});
    warm.set_states(restored.states);
    ASSERT_EQ(warm.solve({}), Status::optimal);
    ++optimal;
    needed_iterations += warm.iterations() > 0;
  }
  // Only ties between bounds leave a basis that is not optimal at once.
  EXPECT_LT(needed_iterations, optimal / 100);
}

TEST(Presolve, CarriesCurvatureOfFixedColumnsIntoCostsAndMultipliers) {
  // ½(2x² + 2xy + 2y²) with the row 2y = 4 and x free: x = −1.
  Problem problem;
  problem.a = SparseMatrix::from_triplets(1, 2, std::vector<Triplet>{{0, 1, 2}});
  problem.hessian =
      SparseMatrix::from_triplets(2, 2, std::vector<Triplet>{{0, 0, 2}, {0, 1, 1}, {1, 0, 1}, {1, 1, 2}});
  problem.cost = {0, 0};
  problem.lower = {-infinity, 0, 4};
  problem.upper = {infinity, 9, 4};
  const Presolved reduced = presolve(problem, {}, {}, {});
  ASSERT_EQ(reduced.problem.cost, std::vector<double>{2});
  EXPECT_EQ(reduced.problem.objective(std::vector<double>{-1}), 3);
  const Solution restored =
      reduced.postsolve.restore(problem, {Status::optimal, "", {-1}, {0}, {State::free}, {}});
  EXPECT_THAT(restored.values, testing::ElementsAre(-1, 2, 4));
  EXPECT_THAT(restored.multipliers, testing::ElementsAre(0, 0, 1.5));
}

Problem one_integer_row(double first, double second, double lower, double upper) {
  Problem problem;
  problem.a = SparseMatrix::from_triplets(1, 2, std::vector<Triplet>{{0, 0, first}, {0, 1, second}});
  problem.cost = {0, 0};
  problem.integer = {1, 1};
  problem.lower = {-infinity, -infinity, lower};
  problem.upper = {infinity, infinity, upper};
  return problem;
}

TEST(Presolve, FindsThatNoIntegersMeetAnEquation) {
  EXPECT_EQ(presolve(one_integer_row(4, -6, 1, 1), {}, {.integers = true}, {}).verdict, Status::infeasible);
  EXPECT_EQ(presolve(one_integer_row(0.4, -0.6, 0.1, 0.1), {}, {.integers = true}, {}).verdict,
            Status::infeasible);
  EXPECT_FALSE(presolve(one_integer_row(0.4, -0.6, 0.2, 0.2), {}, {.integers = true}, {}).verdict);
}

TEST(Presolve, NamesTheStepThatLosesThePoint) {
  const std::vector<double> point = {1, 1};
  EXPECT_THAT([&] { presolve(one_integer_row(1, 1, 3, 3), {}, {.debug_point = point}, {}); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("at the start: row 0")));
}

TEST(Presolve, RefusesAnUnknownReduction) {
  EXPECT_THROW(presolve(random_problem(1), {.presolve_skip = "probing,magic"}, {}, {}), Error);
}

TEST(Postsolve, ReadsVersionOneAndRefusesDamage) {
  using namespace std::string_literals;
  // Two variables, of which the second is fixed at 2.
  const std::string sample = "postsolve 1\n\2\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0\0\0\0\0\1\0\0\0\1\1\0\0\0"s +
                             std::string(8, '\xff') + std::string(15, '\0') + '\x40' + std::string(44, '\0');
  EXPECT_THAT(Postsolve::deserialize(sample).restore(std::vector<double>{7}), testing::ElementsAre(7, 2));
  EXPECT_THROW(Postsolve::deserialize(sample.substr(0, sample.size() - 1)), Error);
  std::string out_of_range = sample;
  out_of_range[37] = 9;
  EXPECT_THROW(Postsolve::deserialize(out_of_range), Error);
}

}  // namespace
}  // namespace bw::lp
