#include "bb/mip/random_models.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/numerics.hpp"

namespace bw::testing {
namespace {

using Variables = std::vector<Variable>;

Variables add(Model& model, int count, double lower, double upper, VariableType type) {
  Variables result(count);
  for (Variable& variable : result) variable = model.add_variable({"", lower, upper, type});
  return result;
}

Expression combination(Random& random, const Variables& x, int lowest, int highest, double density = 1) {
  Expression sum;
  for (const Variable variable : x) {
    if (random.uniform() < density) sum += random.between(lowest, highest) * variable;
  }
  return sum;
}

Expression add_knapsacks(Model& model, Random& random, int size) {
  const Variables x = add(model, size, 0, 1, VariableType::integer);
  for (int i = 0; i < 3; ++i) {
    // One draw to a statement, since compilers evaluate operands in different orders.
    const int capacity = random.between(4 * size, 8 * size);
    model.add_constraint(combination(random, x, 1, 30, 0.8) <= capacity);
  }
  return combination(random, x, -30, -1);
}

// Rows around a hidden fractional point, so that most models are feasible and some are not.
void add_rows_around_a_point(Model& model, Random& random, const Variables& x, int rows) {
  std::vector<double> point;
  for (const Column& column : model.variables()) point.push_back(random.uniform(column.lower, column.upper));
  for (int i = 0; i < rows; ++i) {
    Constraint row{combination(random, x, -9, 9, 0.7)};
    double activity = 0;
    for (const auto& [j, a] : row.body.linear) activity += a * point[j];
    const int kind = random.below(6);
    if (kind != 1 && kind != 2) row.lower = std::floor(activity) - (kind == 0 ? 0 : random.uniform(0, 4));
    if (kind < 4) row.upper = std::floor(activity) + (kind == 0 ? 0 : random.uniform(1, 4));
    model.add_constraint(row);
  }
}

Expression add_general(Model& model, Random& random, int integers, int continuous, bool quadratic) {
  Variables x = add(model, (integers + 1) / 3, -1, 2, VariableType::integer);
  for (const Variable z : add(model, integers / 2, 0, 1, VariableType::integer)) x.push_back(z);
  for (const Variable y : add(model, continuous, -2, 5, VariableType::continuous)) x.push_back(y);
  add_rows_around_a_point(model, random, x, 1 + integers / 3 + continuous / 2);
  Expression objective = combination(random, x, -9, 9) + 3.5;
  for (int k = quadratic ? random.between(1, static_cast<int>(x.size())) : 0; k > 0; --k) {
    const Expression factor = combination(random, x, -3, 3, 0.6);
    objective += factor * factor;
  }
  return objective;
}

Expression add_fixed_charges(Model& model, Random& random, int size, bool quadratic) {
  const Variables open = add(model, size, 0, 1, VariableType::integer);
  const Variables flow = add(model, size, 0, infinity, VariableType::continuous);
  Expression objective = combination(random, open, 5, 30) + combination(random, flow, 0, 4);
  for (int j = 0; j < size; ++j) {
    model.add_constraint(flow[j] <= random.between(3, 15) * open[j]);
    if (quadratic) objective += random.uniform(0.1, 2) * flow[j] * flow[j];
  }
  const int demand = random.between(size, 2 * size);
  model.add_constraint(combination(random, flow, 1, 1, 0.7) >= demand);
  for (int i = 0; i < 1 + size / 5; ++i) {
    const int balance = random.between(-5, 5);
    model.add_constraint(combination(random, flow, -1, 1) == balance);
  }
  return objective;
}

Expression add_packing(Model& model, Random& random, int size) {
  const Variables x = add(model, size, 0, 1, VariableType::integer);
  for (int i = 0; i < 2 * size; ++i) model.add_constraint(x[random.below(size)] + x[random.below(size)] <= 1);
  model.add_constraint(combination(random, x, 1, 1, 0.6) >= 1);
  return combination(random, x, -9, -5);
}

}  // namespace

Model random_model(Shape shape, int seed, int size) {
  Random random(1000 * seed + static_cast<int>(shape));
  Model model;
  Expression objective;
  switch (shape) {
    case Shape::blocks:
      objective = add_general(model, random, size / 2, 1, false);
      objective += add_knapsacks(model, random, size - size / 2);
      break;
    case Shape::knapsack:
      objective = add_knapsacks(model, random, size);
      break;
    case Shape::packing:
      objective = add_packing(model, random, size);
      break;
    case Shape::general:
    case Shape::mixed:
    case Shape::quadratic:
      objective = add_general(model, random, size, shape == Shape::general ? 0 : random.between(0, 3),
                              shape == Shape::quadratic);
      break;
    case Shape::fixed_charge:
    case Shape::on_off:
      objective = add_fixed_charges(model, random, size, shape == Shape::on_off);
      break;
  }
  if (seed % 2 == 0) {
    model.minimize(objective);
  } else {
    model.maximize(-objective);
  }
  return model;
}

std::vector<double> enumerate(const Model& model) {
  const std::span<const Column> columns = model.variables();
  std::vector<int> integers;
  std::vector<double> point(columns.size());
  for (int j = 0; j < std::ssize(columns); ++j) {
    if (columns[j].type == VariableType::integer) integers.push_back(j);
    point[j] = std::ceil(columns[j].lower);
  }
  Model fixed = model;
  std::vector<double> objectives;
  for (std::size_t carry = 0; carry < integers.size();) {
    if (integers.size() == columns.size()) {
      if (const PointCheck checked = check(model, point); checked.violation < 1e-9)
        objectives.push_back(checked.objective);
    } else {
      for (const int j : integers) fixed.set_bounds({j}, point[j], point[j]);
      const Result result = solve(fixed, {.relax = true, .presolve = false});
      EXPECT_TRUE(result.status == Status::optimal || result.status == Status::infeasible)
          << to_string(result.status);
      if (result.objective) objectives.push_back(*result.objective);
    }
    for (carry = 0; carry < integers.size() && ++point[integers[carry]] > columns[integers[carry]].upper;
         ++carry) {
      point[integers[carry]] = std::ceil(columns[integers[carry]].lower);
    }
  }
  std::ranges::sort(objectives);
  if (model.sense() == Sense::maximize) std::ranges::reverse(objectives);
  return objectives;
}

std::vector<double> values_of(const Result& result) {
  std::vector<double> values;
  values.reserve(result.variables.size());
  for (const Entry& entry : result.variables) values.push_back(entry.value);
  return values;
}

void expect_optimum(const Model& model, const Result& result, const std::vector<double>& objectives) {
  ASSERT_EQ(to_string(result.status), objectives.empty() ? "infeasible" : "optimal") << result.detail;
  if (objectives.empty()) return;
  const double tolerance = 2e-6 * std::max(1.0, std::abs(objectives[0]));
  EXPECT_NEAR(result.objective.value(), objectives[0], tolerance);
  EXPECT_NEAR(result.bound.value(), objectives[0], tolerance);
  EXPECT_LE(check(model, values_of(result)).violation, 1e-6);
}

TEST(RandomModels, MostAreFeasibleAndSomeAreNot) {
  int feasible = 0;
  for (int seed = 0; seed < 40; ++seed)
    feasible += enumerate(random_model(Shape::general, seed)).empty() ? 0 : 1;
  EXPECT_GT(feasible, 15);
  EXPECT_LT(feasible, 40);
}

}  // namespace bw::testing
