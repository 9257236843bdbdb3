// The user's constraint handlers, held against the same constraints as rows, or against enumeration.
#include <gmock/gmock.h>
#include <tbb/global_control.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "bb/mip/random_models.hpp"
#include "core/numerics.hpp"

namespace bw::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using Point = std::span<const double>;

// Two of the variables that have the same whole value.
std::optional<std::pair<Variable, Variable>> equal_pair(const std::vector<Variable>& variables, Point x) {
  for (const Variable a : variables) {
    for (const Variable b : variables) {
      if (a.index < b.index && x[a.index] == x[b.index]) return std::pair(a, b);
    }
  }
  return std::nullopt;
}

// For integers that are at least 0.
Handler all_different(const std::vector<Variable>& variables) {
  Handler handler{variables, [=](Point x) { return !equal_pair(variables, x); }};
  handler.propagate = [=](Domains& domains) {
    for (const Variable fixed : variables) {
      const double value = domains.lower(fixed);
      for (const Variable other : variables) {
        if (other.index == fixed.index || domains.upper(fixed) != value) continue;
        const std::array because = {fixed, other};
        if (domains.lower(other) == value && !domains.tighten(other, value + 1, infinity, because)) return;
        if (domains.upper(other) == value && !domains.tighten(other, -infinity, value - 1, because)) return;
      }
    }
  };
  handler.separate = [=](Point) {
    Expression sum;
    for (const Variable variable : variables) sum += variable;
    const auto size = static_cast<double>(variables.size());
    return std::vector{sum >= size * (size - 1) / 2};
  };
  handler.branch = [=](Point x, const Domains&) {
    const auto [a, b] = equal_pair(variables, x).value();
    return std::vector<Branch>{{a <= b - 1}, {a >= b + 1}};
  };
  return handler;
}

constexpr int small_size = 4;
constexpr int highest_value = 4;

Model small_model(int seed) {
  Random random(seed);
  Model model;
  for (int j = 0; j < small_size; ++j) model.add_integer("", 0, highest_value);
  const auto form = [&] {
    Expression sum;
    for (int j = 0; j < small_size; ++j) sum += random.between(-5, 5) * Variable{j};
    return sum;
  };
  for (int i = 0; i < 2; ++i) model.add_constraint(form() <= random.between(-8, 12));
  Expression objective = form();
  if (seed % 3 == 1) objective += Variable{0} * Variable{0} + Variable{1} * Variable{1};
  if (seed % 3 == 2) objective += abs(Variable{0} - Variable{3}) + exp(0.3 * Variable{2});
  model.minimize(objective);
  return model;
}

std::optional<double> best_by_enumeration(const Model& model, const Handler& handler) {
  std::optional<double> best;
  for (std::vector<double> x(small_size);;) {
    const PointCheck checked = check(model, x);
    if (checked.violation == 0 && handler.check(x))
      best = std::min(checked.objective, best.value_or(infinity));
    auto digit = x.begin();
    for (; digit != x.end() && *digit == highest_value; ++digit) *digit = 0;
    if (digit == x.end()) return best;
    ++*digit;
  }
}

TEST(Handlers, AnyOfTheirFunctionsGiveTheOptimumOfEnumeration) {
  int infeasible = 0;
  for (int seed = 0; seed < 240 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Model model = small_model(seed);
    Handler handler = all_different({{0}, {1}, {2}, {3}});
    if (seed / 3 % 2 == 0) handler.propagate = {};
    if (seed / 6 % 2 == 0) handler.separate = {};
    if (seed / 12 % 2 == 0) handler.branch = {};
    const std::optional<double> best = best_by_enumeration(model, handler);
    const Result result =
        solve(model, {.threads = 1, .presolve = seed / 24 % 2 == 0}, {.handlers = {handler}});
    ASSERT_EQ(result.status, best ? Status::optimal : Status::infeasible) << result.detail;
    infeasible += best ? 0 : 1;
    if (!best) continue;
    EXPECT_NEAR(result.objective.value(), *best, 1e-5);
    EXPECT_TRUE(handler.check(values_of(result)));
  }
  EXPECT_GT(infeasible, 5);
}

// Jobs on one machine, with continuous starts, release times and weights.
struct Schedule {
  explicit Schedule(int seed, int jobs) {
    Random random(seed);
    Expression cost;
    for (int j = 0; j < jobs; ++j) {
      starts.push_back(model.add_continuous("", random.between(0, 3 * jobs), horizon));
      lengths.push_back(random.between(2, 18) / 2.0);
      cost += random.between(1, 9) * starts.back();
    }
    model.minimize(cost);
  }

  Constraint before(int a, int b) const { return starts[a] + lengths[a] <= starts[b]; }
  std::optional<std::pair<int, int>> overlap(Point x) const {
    for (int a = 0; a < std::ssize(starts); ++a) {
      for (int b = 0; b < a; ++b) {
        if (std::min(x[a] + lengths[a] - x[b], x[b] + lengths[b] - x[a]) > 1e-6) return std::pair(a, b);
      }
    }
    return std::nullopt;
  }

  // Each branch is a row that holds only below it.
  Handler handler() const {
    return {.variables = starts,
            .check = [this](Point x) { return !overlap(x); },
            .branch =
                [this](Point x, const Domains&) {
                  const auto [a, b] = overlap(x).value();
                  return std::vector<Branch>{{before(a, b)}, {before(b, a)}};
                }};
  }

  double optimum_with_binaries() const {
    Model whole = model;
    for (int a = 0; a < std::ssize(starts); ++a) {
      for (int b = 0; b < a; ++b) {
        const Variable is_first = whole.add_binary("");
        whole.add_constraint(starts[a] + lengths[a] <= starts[b] + 2 * horizon * (1 - is_first));
        whole.add_constraint(starts[b] + lengths[b] <= starts[a] + 2 * horizon * is_first);
      }
    }
    return solve(whole, {.threads = 1}).objective.value();
  }

  static constexpr double horizon = 200;
  Model model;
  std::vector<Variable> starts;
  std::vector<double> lengths;
};

TEST(Handlers, LocalRowsHoldOnlyBelowTheirNode) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 4);
  for (int seed = 0; seed < 24; ++seed) {
    const Schedule schedule(seed, 6);
    const Options options{.threads = 1 + seed % 4, .deterministic = seed % 3 == 0};
    const Result result = solve(schedule.model, options, {.handlers = {schedule.handler()}});
    ASSERT_EQ(result.status, Status::optimal) << seed;
    EXPECT_NEAR(result.objective.value(), schedule.optimum_with_binaries(), 2e-3) << seed;
  }
}

TEST(Handlers, LocalRowsSurviveACheckpoint) {
  const std::string path = std::filesystem::path(::testing::TempDir()) / "local_rows.checkpoint";
  const Schedule schedule(1, 7);
  const Callbacks callbacks{.handlers = {schedule.handler()}};
  Result result = solve(schedule.model, {.threads = 1, .node_limit = 20, .checkpoint = path}, callbacks);
  ASSERT_EQ(result.status, Status::node_limit);
  EXPECT_THAT(
      [&] {
        solve(schedule.model, {.resume = path}, {.handlers = {schedule.handler(), schedule.handler()}});
      },
      ThrowsMessage<Error>(HasSubstr("other options or callbacks")));
  result = solve(schedule.model, {.threads = 1, .resume = path}, callbacks);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.objective.value(), schedule.optimum_with_binaries(), 2e-3);
  std::filesystem::remove(path);
}

// x is one of a few values, each with a child of its own.
Handler one_of(Variable x, const std::vector<double>& values) {
  return {.variables = {x},
          .check = [=](Point point) { return std::ranges::count(values, point[x.index]) > 0; },
          .branch =
              [=](Point, const Domains&) {
                std::vector<Branch> branches;
                branches.reserve(values.size());
                for (const double value : values) branches.push_back({x == value});
                return branches;
              }};
}

TEST(Handlers, ManyChildrenBoundAContinuousVariableAndEndItsRay) {
  Model model;
  const Variable x = model.add_continuous("x", -infinity, infinity);
  const Variable y = model.add_continuous("y", -infinity, infinity);
  model.add_constraint(x <= 2 * y);
  model.maximize(x - y);
  const Result result = solve(model, {}, {.handlers = {one_of(x, {0.5, 7.25, -3, 2})}});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.objective, 3.625);

  model.maximize(x + y);
  EXPECT_EQ(solve(model, {}, {.handlers = {one_of(x, {0.5, 7.25})}}).status, Status::unbounded);
}

TEST(Handlers, APointThatIsOnlyRefusedGetsNoVerdict) {
  Model model;
  const Variable x = model.add_continuous("x", 0, 10);
  const Handler at_most_five{{x}, [](Point point) { return point[0] <= 5; }};
  for (const double upper : {10.0, infinity}) {
    model.set_bounds(x, 0, upper);
    model.maximize(x);
    const Result result = solve(model, {}, {.handlers = {at_most_five}});
    EXPECT_EQ(result.status, Status::numerical_failure);
    EXPECT_THAT(result.detail, HasSubstr("handler"));
  }
}

TEST(Handlers, MistakesAreNamed) {
  Model model;
  const Variable x = model.add_continuous("x", 0, 4);
  const Variable y = model.add_integer("y", 0, 4);
  model.maximize(x + y);
  const auto expect_error = [&](const Handler& handler, const char* text) {
    EXPECT_THAT([&] { solve(model, {}, {.handlers = {handler}}); }, ThrowsMessage<Error>(HasSubstr(text)));
  };
  const auto never = [](Point) { return false; };
  expect_error({.variables = {x}}, "handler 0 has no `check`");
  expect_error({.check = never}, "handler 0 has no `variables`");
  expect_error({{Model().add_binary("stranger")}, never}, "handler 0");
  expect_error({{x}, never, [&](Domains& domains) { domains.lower(y); }}, "not among its `variables`");
  expect_error({{x}, never, [&](Domains& domains) { domains.tighten(x, NAN, 1); }}, "not a number");
  expect_error({{x}, never, {}, [&](Point) { return std::vector{x + y <= 1}; }}, "not among its `variables`");
  expect_error({{x}, never, {}, {}, [&](Point, const Domains&) { return std::vector<Branch>{{x <= 9}}; }},
               "neither tightens a bound nor cuts off the point");
}

// The most threads that are seen in `check` at once. Each lingers a little, until two have met.
int most_at_once(bool concurrent) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 4);
  const Schedule schedule(2, 12);
  std::atomic<int> inside = 0;
  std::atomic<int> most = 0;
  std::stop_source stop;
  Handler handler = schedule.handler();
  handler.check = [&, check = handler.check](Point x) {
    const int now = ++inside;
    if (now > 1) stop.request_stop();
    if (now > most) most = now;
    std::this_thread::sleep_for(std::chrono::microseconds(100));
    --inside;
    return check(x);
  };
  solve(schedule.model, {.threads = 4, .node_limit = concurrent ? unlimited : 1000},
        {.stop = stop.get_token(), .handlers = {handler}, .concurrent = concurrent});
  return most;
}

TEST(Handlers, RunAtOnceOnlyIfAskedTo) {
  EXPECT_EQ(most_at_once(false), 1);
  EXPECT_GT(most_at_once(true), 1);
}

}  // namespace
}  // namespace bw::testing
