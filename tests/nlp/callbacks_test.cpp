// The SQP solver through callbacks, on problems 74 and 45 of Hock and Schittkowski.
#include <gmock/gmock.h>

#include <cmath>

#include "branchwork/nlp.hpp"
#include "nlp/functions/colouring.hpp"

namespace bw {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using In = std::span<const double>;
using Out = std::span<double>;

enum class Given : std::uint8_t { all, some, none };

void give(Given given, const std::vector<double>& exact, Out derivatives) {
  for (std::size_t k = 0; k < derivatives.size(); ++k) {
    if (given == Given::all || (given == Given::some && k % 2 == 0)) derivatives[k] = exact[k];
  }
}

struct Example {
  Model model;
  NonlinearFunctions functions;

  Result solve(const Options& options = {}) const { return solve_nlp(model, functions, options); }
};

Example hs74(Given given) {
  Example example;
  Model& model = example.model;
  const Variable a = model.add_continuous("a", -0.55, 0.55);
  const Variable b = model.add_continuous("b", -0.55, 0.55);
  const Variable c = model.add_continuous("c", 0, 1200);
  const Variable d = model.add_continuous("d", 0, 1200);
  model.add_constraint("first", -c == -894.8);
  model.add_constraint("second", -d == -894.8);
  model.add_constraint("third", {{}, -1294.8, -1294.8});
  model.add_constraint(b - a >= -0.55);
  model.add_constraint(a - b >= -0.55);
  model.minimize(3 * c + 2 * d);
  example.functions.objective_variables = {c, d};
  example.functions.objective = [given](In x, double& value, Out gradient) {
    value = 1e-6 * std::pow(x[2], 3) + 2e-6 / 3 * std::pow(x[3], 3);
    give(given, {0, 0, 3e-6 * x[2] * x[2], 2e-6 * x[3] * x[3]}, gradient);
    return Evaluation::done;
  };
  example.functions.jacobian_pattern = {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {2, 0}, {2, 1}};
  example.functions.constraints = [given](In x, Out values, Out jacobian) {
    const auto wave = [](double t) { return 1000 * std::sin(t - 0.25); };
    const auto slope = [](double t) { return 1000 * std::cos(t - 0.25); };
    const double gap = x[0] - x[1];
    values[0] = wave(-x[0]) + wave(-x[1]);
    values[1] = wave(x[0]) + wave(gap);
    values[2] = wave(x[1]) + wave(-gap);
    give(given,
         {-slope(-x[0]), -slope(-x[1]), slope(x[0]) + slope(gap), -slope(gap), -slope(-gap),
          slope(x[1]) + slope(-gap)},
         jacobian);
    return Evaluation::done;
  };
  return example;
}

Example hs45(Given given) {
  Example example;
  for (int j = 1; j <= 5; ++j) example.model.add_variable({.upper = 1.0 * j, .start = 2});
  example.functions.objective = [given](In x, double& value, Out gradient) {
    std::vector<double> exact(5, -1.0 / 120);
    for (int j = 0; j < 5; ++j) {
      EXPECT_TRUE(x[j] >= 0 && x[j] <= j + 1) << "evaluated outside the bounds";
      for (int k = 0; k < 5; ++k) exact[k] *= k == j ? 1 : x[j];
    }
    value = 2 + exact[0] * x[0];
    give(given, exact, gradient);
    return Evaluation::done;
  };
  return example;
}

class Examples : public ::testing::TestWithParam<std::tuple<Given, HessianKind, bool>> {
 protected:
  static Options options() {
    return {.hessian = std::get<1>(GetParam()), .derivative_line_search = std::get<2>(GetParam())};
  }
};

TEST_P(Examples, Problem74) {
  const Result result = hs74(std::get<0>(GetParam())).solve(options());
  ASSERT_EQ(result.status, Status::locally_optimal) << result.detail;
  EXPECT_NEAR(*result.objective, 5126.498, 1e-3);
  EXPECT_NEAR(result.variables[0].value, 0.118876, 1e-5);
  EXPECT_NEAR(result.variables[2].value, 679.945, 1e-2);
  EXPECT_NEAR(result.constraints[0].multiplier, -4.387, 1e-3);
  EXPECT_NEAR(result.constraints[2].multiplier, -5.463, 1e-3);
  EXPECT_EQ(result.constraints[2].state, State::equal);
  EXPECT_FALSE(result.bound);
}

TEST_P(Examples, Problem45) {
  const Result result = hs45(std::get<0>(GetParam())).solve(options());
  ASSERT_EQ(result.status, Status::locally_optimal) << result.detail;
  EXPECT_NEAR(*result.objective, 1, 1e-9);
  for (int j = 0; j < 5; ++j) {
    EXPECT_EQ(result.variables[j].state, State::upper);
    EXPECT_NEAR(result.variables[j].multiplier, -1.0 / (j + 1), 1e-5);
  }
}

INSTANTIATE_TEST_SUITE_P(Callbacks, Examples,
                         ::testing::Combine(::testing::Values(Given::all, Given::some, Given::none),
                                            ::testing::Values(HessianKind::bfgs, HessianKind::limited_memory),
                                            ::testing::Bool()));

TEST(Callbacks, ChecksNameTheWrongEntry) {
  Example example = hs74(Given::all);
  example.functions.constraints = [right = example.functions.constraints](In x, Out values, Out jacobian) {
    right(x, values, jacobian);
    if (!jacobian.empty()) jacobian[3] *= 1.01;
    return Evaluation::done;
  };
  for (const DerivativeCheck check :
       {DerivativeCheck::cheap, DerivativeCheck::constraints, DerivativeCheck::full}) {
    const Result result = example.solve({.derivative_check = check});
    EXPECT_EQ(result.status, Status::derivative_error);
    EXPECT_THAT(result.detail, HasSubstr("constraint second with respect to b"));
  }
  EXPECT_EQ(
      example.solve({.major_iteration_limit = 0, .derivative_check = DerivativeCheck::objective}).status,
      Status::iteration_limit);
  EXPECT_EQ(example
                .solve({.major_iteration_limit = 0,
                        .derivative_check = DerivativeCheck::full,
                        .derivative_check_last = 0})
                .status,
            Status::iteration_limit);
  EXPECT_EQ(hs74(Given::some).solve({.derivative_check = DerivativeCheck::full}).status,
            Status::locally_optimal);
}

TEST(Callbacks, ChecksTheGradientToo) {
  Example example = hs45(Given::all);
  example.functions.objective = [right = example.functions.objective](In x, double& value, Out gradient) {
    right(x, value, gradient);
    if (!gradient.empty()) gradient[4] = -gradient[4];
    return Evaluation::done;
  };
  EXPECT_THAT(example.solve().detail, HasSubstr("the objective with respect to x4"));
}

TEST(Callbacks, StepsBackFromWhereAFunctionIsUndefined) {
  Example example;
  example.model.add_variable({.lower = -infinity, .start = 4});
  int refusals = 0;
  example.functions.objective = [&](In x, double& value, Out) {
    refusals += x[0] <= 0 ? 1 : 0;
    value = 10 * x[0] - std::log(x[0]);
    return x[0] > 0 ? Evaluation::done : Evaluation::undefined;
  };
  EXPECT_NEAR(example.solve().variables.at(0).value, 0.1, 1e-6);
  EXPECT_GT(refusals, 0);
  example.functions.objective = [](In, double&, Out) { return Evaluation::undefined; };
  EXPECT_EQ(example.solve().status, Status::evaluation_error);
}

TEST(Callbacks, StopsOrThrowsAtAnyCall) {
  for (int last = 1; last < 25; ++last) {
    Example example = hs74(Given::some);
    int calls = 0;
    bool throws = false;
    example.functions.objective = [&, right = example.functions.objective](In x, double& value,
                                                                           Out gradient) {
      if (++calls < last) return right(x, value, gradient);
      return throws ? throw std::domain_error("mine") : Evaluation::stop;
    };
    EXPECT_EQ(example.solve().status, Status::interrupted);
    EXPECT_EQ(calls, last);
    calls = 0;
    throws = true;
    EXPECT_THROW(example.solve(), std::domain_error);
  }
}

TEST(Callbacks, EvaluatesOnlyWithinTheLinearRowsAndMaximisesWithAHessian) {
  Example example;
  const Variable x = example.model.add_variable({.start = 9});
  const Variable y = example.model.add_variable({.start = 7});
  example.model.add_constraint(x + y <= 4);
  example.model.maximize(0);
  example.functions.objective = [](In at, double& value, Out gradient) {
    EXPECT_LE(at[0] + at[1], 4 + 1e-9);
    value = std::log(at[0]) + 3 * std::log(at[1]);
    give(Given::all, {1 / at[0], 3 / at[1]}, gradient);
    return Evaluation::done;
  };
  example.functions.hessian_pattern = {{0, 0}, {1, 1}};
  example.functions.hessian = [](In at, double weight, In, Out entries) {
    give(Given::all, {-weight / (at[0] * at[0]), -3 * weight / (at[1] * at[1])}, entries);
    return Evaluation::done;
  };
  const Result result = example.solve({.convex = true, .derivative_check = DerivativeCheck::none});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(*result.bound, 3 * std::log(3.0), 1e-9);
  EXPECT_NEAR(result.constraints[0].multiplier, 1, 1e-7);
}

TEST(Callbacks, AWarmStartAtTheOptimumNeedsNoStep) {
  const Example example = hs74(Given::all);
  const Result cold = example.solve();
  const Result warm = solve_nlp(example.model, example.functions, {}, {}, &cold);
  EXPECT_EQ(warm.status, Status::locally_optimal);
  EXPECT_EQ(warm.iterations, 0);
  EXPECT_THROW(solve_nlp(hs45(Given::all).model, {}, {}, {}, &cold), Error);
}

TEST(Callbacks, RefusesPatternsThatDoNotFit) {
  Example example = hs74(Given::all);
  example.functions.jacobian_pattern.push_back({1, 1});
  EXPECT_THAT([&] { example.solve(); }, ThrowsMessage<Error>(AllOf(HasSubstr("(1, 1)"), HasSubstr("twice"))));
  example.functions.jacobian_pattern.back() = {5, 0};
  EXPECT_THAT([&] { example.solve(); }, ThrowsMessage<Error>(HasSubstr("(5, 0)")));
}

TEST(Colouring, ATridiagonalJacobianTakesThreeDifferences) {
  std::vector<MatrixEntry> pattern;
  for (int i = 0; i < 100; ++i) {
    for (int j = std::max(i - 1, 0); j <= std::min(i + 1, 99); ++j) pattern.push_back({i, j});
  }
  std::vector<std::uint8_t> wanted(pattern.size(), 1);
  EXPECT_EQ(nlp::group_entries(pattern, wanted).size(), 3);
  for (std::size_t k = 0; k < pattern.size(); ++k) wanted[k] = pattern[k].row == pattern[k].column;
  EXPECT_EQ(nlp::group_entries(pattern, wanted).size(), 2);
}

}  // namespace
}  // namespace bw
