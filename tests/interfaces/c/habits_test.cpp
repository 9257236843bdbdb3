// Calls in the manner of older dense solvers, as docs/nag.md describes them.
#include "handle.hpp"

namespace {

using testing::ElementsAre;

// Two variables in [0, 2], with lower ≤ x + 2y ≤ upper.
Handle strip(double lower, double upper) {
  Handle s;
  s.ok(bw_add_variables(s, 2, nullptr, nullptr, Reals{2, 2}.data(), nullptr));
  s.ok(bw_add_dense_constraints(s, 1, &lower, &upper, Reals{1, 2}.data(), 2, 1));
  return s;
}

Reals values_of(const bw_result& result) { return {result.values, result.values + result.variable_count}; }

TEST(CHabits, AFeasibleStartAnswersAProblemWithoutObjective) {
  const Handle s = strip(1, 4);
  s.ok(bw_set_start(s, 2, nullptr, Reals{0.25, 1.5}.data()));
  EXPECT_THAT(values_of(s.solve()), ElementsAre(0.25, 1.5));
  s.ok(bw_set_start(s, 2, nullptr, Reals{2, 2}.data()));
  EXPECT_LE(s.solve().constraint_values[0], 4);
}

TEST(CHabits, AnLpStaysAtWhicheverOptimalVertexItStartsFrom) {
  const Handle s = strip(1, 5);
  s.ok(bw_set_costs(s, 2, nullptr, Reals{1, 2}.data()));
  for (const Reals& vertex : {Reals{1, 0}, Reals{0, 0.5}}) {
    s.ok(bw_set_start(s, 2, nullptr, vertex.data()));
    EXPECT_EQ(values_of(s.solve()), vertex);
  }
  s.ok(bw_set_start(s, 2, nullptr, Reals{1, 2}.data()));
  EXPECT_NEAR(s.optimum(), 1, 1e-9);
}

TEST(CHabits, AnInfeasibleLpShowsWhatItsLastPointViolates) {
  const Handle s = strip(7, 8);
  const bw_result& result = s.solve();
  ASSERT_EQ(result.status, BW_INFEASIBLE);
  ASSERT_EQ(result.variable_count, 2);
  EXPECT_THAT((Integers{result.states[0], result.states[1], result.constraint_states[0]}),
              testing::Contains(testing::AnyOf(BW_STATE_BELOW, BW_STATE_ABOVE)));
  EXPECT_GE(std::max(result.bound_violation, result.row_violation), 0.25);
  s.ok(bw_set_constraint_bounds(s, 1, nullptr, Reals{5}.data(), nullptr));
  EXPECT_EQ(s.optimum(), 0);
}

TEST(CHabits, TheVariablesStatesAloneMakeAWarmStart) {
  const Handle s = two_variables(BW_CONTINUOUS);
  s.ok(bw_set_working_set(s, Integers{BW_STATE_FREE, BW_STATE_LOWER}.data(), nullptr, nullptr));
  EXPECT_NEAR(s.optimum(), 17.5, 1e-9);
  s.ok(bw_set_dense_hessian(s, 2, Reals{-6, 0, 0, -8}.data(), 2, 1));
  s.ok(bw_set_working_set(s, Integers{BW_STATE_FREE, BW_STATE_LOWER}.data(), nullptr, nullptr));
  EXPECT_NEAR(s.optimum(), 1.75, 1e-9);
}

TEST(CHabits, ANegativeAnswerOfTheHessiansProductIsAStop) {
  const Handle s = strip(1, 4);
  const auto answer = [](int, const double*, double*, void* code) { return *static_cast<int*>(code); };
  int code = 1;
  s.fails(bw_set_hessian_product(s, answer, &code), "gave up");
  code = -1;
  s.ok(bw_set_hessian_product(s, answer, &code));
  EXPECT_EQ(s.solve().status, BW_INTERRUPTED);
  EXPECT_TRUE(std::isnan(s.solve().row_violation));
  code = 0;
  s.ok(bw_set_hessian_product(s, answer, &code));
  EXPECT_EQ(s.optimum(), 0);
}

TEST(CHabits, TheRecipeForAFirstSolutionLooksPastAFeasibleStart) {
  const Handle s = two_variables(BW_INTEGER);
  s.ok(bw_set_start(s, 2, nullptr, Reals{1, 0}.data()));
  s.ok(bw_set_option(s, "solution_limit", "2"));
  const bw_result& result = s.solve();
  EXPECT_GT(result.objective, 3);
  EXPECT_GT(result.work, 0);
  EXPECT_EQ(result.integrality_violation, 0);
}

}  // namespace
