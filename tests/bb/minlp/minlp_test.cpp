#include "branchwork/minlp.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <cmath>

#include "core/numerics.hpp"

namespace bw {
namespace {

constexpr int integers = 3;
constexpr int largest = 2;

// Convex, with every kind of term that outer approximation treats in its own way. Some are infeasible.
Model random_model(int seed) {
  Random random(seed);
  Model model;
  std::vector<Variable> v;
  v.reserve(integers + 2);
  for (int j = 0; j < integers; ++j) v.push_back(model.add_integer("", 0, largest));
  for (int j = 0; j < 2; ++j) v.push_back(model.add_continuous("", 0.1, 4));
  const auto mix = [&] {
    Expression sum = random.uniform(-1, 1);
    for (const Variable x : v) sum += random.uniform(-1, 1) * x;
    return sum;
  };
  Expression cost = square(mix());
  cost += exp(0.5 * mix());
  cost += mix() - 2 * log(v[3] + v[0]);
  seed % 2 == 0 ? model.minimize(cost) : model.maximize(-cost);
  const Expression first = square(mix());
  const Expression norm = sqrt(0.01 + first + square(mix()));
  model.add_constraint(norm <= random.uniform(0.12, 1.5));
  const Expression slack = 0.5 * mix();
  model.add_constraint(sqrt(v[3] * v[4]) - 1 / v[4] >= slack + random.uniform(0, 3));
  model.add_constraint(mix() <= 0.5);
  return model;
}

std::optional<double> brute_force(Model model) {
  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  std::optional<double> best;
  for (int code = 0; code < std::pow(largest + 1, integers); ++code) {
    for (int j = 0, rest = code; j < integers; ++j, rest /= largest + 1)
      model.set_bounds({j}, rest % (largest + 1), rest % (largest + 1));
    const Result result = solve_nlp(model, {}, {.convex = true});
    if (result.objective && (!best || sign * *result.objective < sign * *best)) best = result.objective;
  }
  return best;
}

TEST(Minlp, EveryMethodAgreesWithBruteForce) {
  const std::array<Options, 4> methods = {
      {{.threads = 1},
       {.threads = 1, .extended_formulation = false},
       {.threads = 1, .minlp_method = MinlpMethod::branch_and_bound},
       {.threads = 2, .hessian = HessianKind::bfgs, .minlp_method = MinlpMethod::branch_and_bound}}};
  int infeasible = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const Model model = random_model(seed);
    const std::optional<double> best = brute_force(model);
    infeasible += best ? 0 : 1;
    for (std::size_t method = 0; method < methods.size(); ++method) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", method " << method);
      const Result result = solve(model, methods[method]);
      EXPECT_EQ(result.status, best ? Status::optimal : Status::infeasible) << result.detail;
      if (!best) continue;
      EXPECT_NEAR(result.objective.value_or(infinity), *best, 1e-5 * (1 + std::abs(*best)));
      EXPECT_NEAR(result.bound.value_or(infinity), *best, 1e-5 * (1 + std::abs(*best)));
    }
  }
  EXPECT_GT(infeasible, 0);
  EXPECT_LT(infeasible, 30);
}

TEST(Minlp, ProvesNothingWithoutConvexity) {
  Model model;
  const Variable k = model.add_integer("k", 0, 3);
  const Variable x = model.add_continuous("x", 0, 3);
  model.minimize(sin(x) + square(k - 1.3));
  model.add_constraint(x * k >= 1);
  const Result result = solve(model);
  EXPECT_EQ(result.status, Status::locally_optimal);
  EXPECT_FALSE(result.bound);
  EXPECT_EQ(result.variables.at(0).value, 1);
  EXPECT_EQ(solve(model, {.relax = true}).status, Status::locally_optimal);
}

TEST(Minlp, AnEqualityMayDefineTheObjectiveUnlessABoundInterferes) {
  Model model;
  const Variable k = model.add_integer("k", -5, 5);
  const Variable t = model.add_continuous("t", -infinity);
  model.add_constraint(t == exp(k) - 6 * k);
  model.minimize(t);
  for (const bool relax : {false, true}) {
    const Result result = solve(model, {.relax = relax});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.objective.value(), relax ? 6 - 6 * std::log(6.0) : std::exp(2.0) - 12, 1e-6);
    EXPECT_EQ(result.constraints[0].state, State::equal);
    EXPECT_NEAR(result.constraints[0].multiplier, 1, 1e-6);
  }
  model.set_bounds(t, -4, infinity);
  EXPECT_FALSE(solve(model).bound);
}

TEST(Minlp, TakesIndicatorsSemiContinuityAndLazyRows) {
  Model model;
  const Variable on = model.add_binary("on");
  const Variable x = model.add_continuous("x", 0, 10);
  const Variable y = model.add_variable({"y", 2, 5, VariableType::semi_continuous});
  model.add_constraint({.body = x, .upper = 1, .when = Indicator{on, false}});
  model.minimize(cosh(x - 3) + cosh(y - 0.5) + on);
  Callbacks lazy;
  lazy.lazy_constraints = [&](std::span<const double> point) {
    return point[1] > 2.5 + 1e-7 ? std::vector{x <= 2.5} : std::vector<Constraint>();
  };
  for (const MinlpMethod method : {MinlpMethod::outer_approximation, MinlpMethod::branch_and_bound}) {
    const Result plain = solve(model, {.minlp_method = method});
    EXPECT_EQ(plain.status, Status::optimal);
    EXPECT_NEAR(plain.objective.value(), 2 + std::cosh(0.5), 1e-6);
    EXPECT_NEAR(solve(model, {.minlp_method = method}, lazy).objective.value(), 1 + 2 * std::cosh(0.5), 1e-5);
  }
}

TEST(Minlp, SolvesStopsAndThrowsThroughCallbacks) {
  Model model;
  model.add_integer("k", -10, 10);
  model.add_integer("l", -10, 10);
  model.add_constraint({{}, -infinity, 20});
  std::atomic<int> calls_left = 1 << 30;
  bool throws = false;
  NonlinearFunctions functions;
  functions.objective = [&](std::span<const double> x, double& value, std::span<double>) {
    value = std::pow(x[0] - 4.4, 2) + std::pow(x[1] - 3.3, 2);
    if (--calls_left > 0) return Evaluation::done;
    return throws ? throw std::domain_error("mine") : Evaluation::stop;
  };
  functions.jacobian_pattern = {{0, 0}, {0, 1}};
  functions.constraints = [](std::span<const double> x, std::span<double> values, std::span<double>) {
    values[0] = x[0] * x[0] + x[1] * x[1];
    return Evaluation::done;
  };
  const Result result = solve_minlp(model, functions, {.threads = 1, .convex = true});
  const int calls = (1 << 30) - calls_left;
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.objective.value(), 0.16 + 1.69, 1e-7);
  EXPECT_EQ(solve_minlp(model, functions, {.threads = 2}).status, Status::locally_optimal);
  calls_left = calls / 2;
  EXPECT_EQ(solve_minlp(model, functions, {.threads = 1, .convex = true}).status, Status::interrupted);
  calls_left = calls / 2;
  throws = true;
  EXPECT_THROW(solve_minlp(model, functions, {.threads = 1, .convex = true}), std::domain_error);
}

TEST(Minlp, AQuadraticRowIsProvedConvex) {
  Model model;
  const Variable x = model.add_continuous("x", -infinity);
  const Variable y = model.add_continuous("y", -infinity);
  model.add_constraint(x * x + x * y + y * y <= 3);
  model.maximize(x + y);
  const Result result = solve(model);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.objective.value(), 2, 1e-7);
  EXPECT_NEAR(result.constraints[0].multiplier, 1.0 / 3, 1e-6);
}

}  // namespace
}  // namespace bw
