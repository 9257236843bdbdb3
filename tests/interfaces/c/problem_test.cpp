#include <cfenv>
#include <random>

#include "handle.hpp"
#include "scratch_folder.hpp"

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

namespace {

TEST(CProblem, AnLpComesWithStatesAndMultipliers) {
  const Handle s = two_variables(BW_CONTINUOUS);
  const bw_result& result = s.solve();
  EXPECT_EQ(result.size, sizeof(bw_result));
  EXPECT_NEAR(result.objective, 17.5, 1e-9);
  ASSERT_EQ(result.constraint_count, 2);
  EXPECT_THAT(Reals(result.constraint_multipliers, result.constraint_multipliers + 2),
              Pointwise(DoubleNear(1e-9), Reals{1, 0.5}));
  EXPECT_THAT(Integers(result.constraint_states, result.constraint_states + 2),
              ElementsAre(BW_STATE_UPPER, BW_STATE_UPPER));
  EXPECT_EQ(s.solve().iterations, 0);

  s.ok(bw_remove_constraints(s, 1, Integers{0}.data()));
  const bw_result& unbounded = s.solve();
  EXPECT_EQ(unbounded.status, BW_UNBOUNDED);
  EXPECT_TRUE(std::isnan(unbounded.bound));
  ASSERT_EQ(unbounded.ray_count, 2);
  EXPECT_GT(3 * unbounded.ray[0] + 4 * unbounded.ray[1], 0);
}

TEST(CProblem, AnEmptyProblemIsAnOrdinaryOne) {
  const Handle s;
  s.ok(bw_set_constant(s, 2));
  EXPECT_EQ(s.optimum(), 2);
  EXPECT_EQ(s.optimum(), 2);
  EXPECT_STREQ(bw_version(), BW_VERSION);
  EXPECT_STREQ(bw_status_name(-1), "unknown");
}

TEST(CProblem, EveryFormOfTheHessianGivesTheSameOptimum) {
  const Handle s;
  s.ok(bw_add_variables(s, 2, Reals{-4, -5}.data(), Reals{-1e20, -INFINITY}.data(), nullptr, nullptr));
  for (const Reals& h : {Reals{1, 1, 1, 2}, {1, 0, 1, 2}, {1, 1, 0, 2}}) {
    s.ok(bw_set_dense_hessian(s, 2, h.data(), 2, 1));
    EXPECT_NEAR(s.optimum(), -8.5, 1e-9);
  }
  s.ok(bw_set_hessian(s, 0, nullptr, nullptr, nullptr));
  EXPECT_EQ(s.solve().status, BW_UNBOUNDED);
  s.ok(bw_set_hessian(s, 4, Integers{0, 0, 1, 1}.data(), Integers{0, 1, 1, 1}.data(),
                      Reals{1, 1, 1, 1}.data()));
  EXPECT_NEAR(s.optimum(), -8.5, 1e-9);
  s.ok(bw_set_hessian_factor(s, 2, Reals{1, 0, NAN, 1, 1}.data(), 1, 3));
  EXPECT_NEAR(s.optimum(), -8.5, 1e-9);
  const auto twice = [](int /*n*/, const double* x, double* product, void* /*data*/) {
    product[0] = 2 * (x[0] + x[1]);
    product[1] = 2 * (x[0] + 2 * x[1]);
    return 0;
  };
  s.ok(bw_set_hessian_product(s, twice, nullptr));
  EXPECT_NEAR(s.optimum(), -4.25, 1e-9);
}

// Makes one random change to each of the solvers.
void change_all(std::mt19937& random, const std::vector<bw_solver*>& solvers, bool integers) {
  const auto pick = [&](int count) { return static_cast<int>(random() % count); };
  const int m = bw_constraint_count(solvers[0]);
  const int n = bw_variable_count(solvers[0]);
  const int i = pick(std::max(m, 1));
  const int j = pick(n);
  const int kind = m == 0 ? 0 : pick(8);
  const double value = pick(9) - 4;
  const double lower = pick(4) == 0 && !integers ? -INFINITY : pick(5) - 4;
  const double upper = pick(4) == 0 && !integers ? INFINITY : pick(6) - 1;
  const bw_type type = integers ? pick(2) : BW_CONTINUOUS;
  Reals row(n);
  for (double& entry : row) entry = pick(7) - 3;
  for (bw_solver* s : solvers) {
    const bw_code code = kind <= 1   ? bw_add_dense_constraints(s, 1, &lower, &upper, row.data(), n, 1)
                         : kind == 2 ? bw_add_variables(s, 1, &value, &lower, &upper, &type)
                         : kind == 3 ? bw_set_bounds(s, 1, &j, &lower, &upper)
                         : kind == 4 ? bw_set_constraint_bounds(s, 1, &i, &lower, &upper)
                         : kind == 5 ? bw_set_costs(s, 1, &j, &value)
                         : kind == 6 ? bw_set_coefficients(s, 1, &i, &j, &value)
                                     : bw_remove_constraints(s, 1, &i);
    ASSERT_EQ(code, BW_OK) << bw_error_message(s);
  }
}

TEST(CProblem, AChangedProblemSolvesAsAFreshOneWould) {
  int optimal = 0;
  for (int seed = 0; seed < 180; ++seed) {
    std::mt19937 random(seed);
    const bool integers = seed % 5 == 0;
    const Handle warm;
    const Handle cold;
    for (const Handle* s : {&warm, &cold}) {
      s->ok(bw_set_option(*s, "relaxation", std::vector{"auto", "dense", "sparse"}[seed % 3]));
      s->ok(bw_add_variables(*s, 3, Reals{1, -2, -1}.data(), nullptr, Reals{4, 4, 4}.data(), nullptr));
      if (seed % 2 == 0) s->ok(bw_set_hessian_factor(*s, 2, Reals{1, 1, 0, 0, 2, 1}.data(), 3, 1));
    }
    for (int step = 0; step < 20; ++step) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", step " << step);
      change_all(random, {warm, cold}, integers);
      cold.ok(bw_set_start(cold, 0, nullptr, nullptr));
      const bw_result& expected = cold.solve();
      const double objective = warm.optimum(expected.status);
      if (expected.status != BW_OPTIMAL) continue;
      ++optimal;
      ASSERT_NEAR(objective, expected.objective, 1e-5 * (1 + std::abs(objective)));
    }
  }
  EXPECT_GT(optimal, 1500);
}

TEST(CProblem, AnyWorkingSetIsMended) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Handle s = two_variables(BW_CONTINUOUS);
    s.ok(bw_set_option(s, "relaxation", trial % 4 < 2 ? "dense" : "sparse"));
    if (trial % 2) s.ok(bw_set_dense_hessian(s, 2, Reals{-2, 0, 0, -2}.data(), 2, 1));
    Integers states(4);
    for (int& state : states) state = random() % (BW_STATE_ABOVE + 1);
    s.ok(bw_set_working_set(s, states.data(), states.data() + 2, nullptr));
    EXPECT_NEAR(s.optimum(), trial % 2 ? 6.25 : 17.5, 1e-6) << trial;
  }
}

TEST(CProblem, FilesKeepTheProblem) {
  const bw::testing::ScratchFolder folder;
  const std::string model = folder / "model.lp";
  const std::string solution = folder / "model.sol";
  const Handle s = two_variables(BW_INTEGER);
  s.fails(bw_write_solution(s, solution.c_str()), "before the first solve", BW_ERROR_SEQUENCE);
  s.ok(bw_set_names(s, 2, nullptr, std::vector{"wheat", "rye"}.data()));
  EXPECT_EQ(s.optimum(), 14);
  s.ok(bw_write_model(s, model.c_str()));
  s.ok(bw_write_solution(s, solution.c_str()));

  const Handle copy(1);
  copy.ok(bw_read_model(copy, model.c_str()));
  copy.fails(bw_read_model(copy, "absent.lp"), "absent.lp");
  const char* name = nullptr;
  double cost = 0;
  bw_type type = BW_CONTINUOUS;
  copy.ok(bw_get_variable(copy, 2, &name, &cost, nullptr, nullptr, &type));
  EXPECT_EQ(std::tuple(std::string(name), cost, type), std::tuple(std::string("rye"), 4.0, int{BW_INTEGER}));
  copy.ok(bw_read_start(copy, solution.c_str()));
  copy.ok(bw_set_numeric_option(copy, "solution_limit", 1));
  EXPECT_EQ(copy.solve().objective, 14);
}

TEST(CProblem, BadInputNamesItsPlaceAndChangesNothing) {
  const Handle s = two_variables(BW_INTEGER);
  const Reals good = {1, 2, 3, 4};
  const Reals bad = {1, NAN, 3, 4};
  const Integers far = {0, 2};
  const Integers twice = {1, 1};
  s.fails(bw_add_variables(s, -1, nullptr, nullptr, nullptr, nullptr), "count is -1");
  s.fails(bw_add_variables(s, 2, bad.data(), nullptr, nullptr, nullptr), "entry 1 of costs is nan");
  s.fails(bw_add_variables(s, 1, nullptr, Reals{INFINITY}.data(), nullptr, nullptr),
          "entry 0 of lower is inf");
  s.fails(bw_set_bounds(s, 2, nullptr, good.data(), bad.data()), "entry 1 of upper is nan");
  s.fails(bw_set_costs(s, 2, far.data(), good.data()),
          "entry 1 of indices is 2, but the variables are 0 to 1");
  s.fails(bw_set_costs(s, 3, nullptr, good.data()), "3 entries for 2 variables");
  s.fails(bw_set_costs(s, 2, nullptr, nullptr), "costs is null");
  s.fails(bw_set_types(s, 2, nullptr, Integers{0, 4}.data()), "entry 1 of types is 4");
  s.fails(bw_set_names(s, 2, nullptr, std::vector{"a", ""}.data()), "entry 1 of names is empty");
  s.fails(bw_set_start(s, 2, nullptr, bad.data()), "entry 1 of values is nan");
  s.fails(bw_set_working_set(s, nullptr, nullptr, nullptr), "states is null");
  s.fails(bw_add_constraints(s, 2, nullptr, nullptr, Integers{0, 2, 1}.data(), far.data(), good.data()),
          "entry 2 of start is 1");
  s.fails(bw_add_constraints(s, 1, nullptr, nullptr, far.data(), far.data(), good.data()),
          "entry 1 of columns");
  s.fails(bw_add_dense_constraints(s, 2, nullptr, nullptr, bad.data(), 1, 2), "a(1, 0) is nan");
  s.fails(bw_add_dense_constraints(s, 2, nullptr, nullptr, good.data(), 1, 1), "overlap");
  s.fails(bw_set_coefficients(s, 2, twice.data(), twice.data(), good.data()), "(1, 1) is given twice");
  s.fails(bw_remove_constraints(s, 2, far.data()), "the constraints are 0 to 1");
  s.fails(bw_set_dense_hessian(s, 2, good.data(), 2, 1), "hessian(1, 0) is 3 but hessian(0, 1) is 2");
  s.fails(bw_set_dense_hessian(s, 3, good.data(), 3, 1), "3 rows for 2 variables");
  s.fails(bw_set_hessian_factor(s, 2, good.data(), 2, 1), "factor(1, 0) is 3");
  s.fails(bw_add_special_ordered_set(s, 1, 2, twice.data(), good.data()), "holds 1 twice");
  s.fails(bw_set_indicator(s, 0, 1, 2), "not 0 or 1");
  s.fails(bw_set_sense(s, -1), "sense is -1");
  s.fails(bw_set_option(s, "treads", "1"), "the nearest is 'threads'");
  s.fails(bw_set_option(s, nullptr, "1"), "name is null");
  s.fails(bw_set_numeric_option(s, "gap", NAN), "option gap");
  EXPECT_EQ(s.optimum(), 14);

  EXPECT_EQ(bw_create(2), nullptr);
  EXPECT_EQ(bw_solve(nullptr, nullptr), BW_ERROR_INPUT);
}

TEST(CProblem, TheCallersFloatingPointFlagsStayAsTheyWere) {
  const Handle s = two_variables(BW_INTEGER);
  std::feclearexcept(FE_ALL_EXCEPT);
  const bw_code code = bw_solve(s, nullptr);
  EXPECT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0);
  s.ok(code);
}

}  // namespace
