#include <algorithm>

#include "stress/linear/generators.hpp"

namespace bw::stress {
namespace {

std::int64_t whole_below(Dice& dice, double limit) { return std::llround(dice.uniform(0.1, 1) * limit); }

// A whole number of cents as money, or as it is.
double in_units(std::int64_t amount, bool cents) { return static_cast<double>(amount) / (cents ? 100 : 1); }

}  // namespace

// Knapsacks with huge weights, whose capacity some subset just meets or just misses. The optimum comes from
// trying every subset in whole numbers.
Planted draw_heavy_knapsack(Dice& dice) {
  const int items = dice.between(3, 11);
  const bool cents = dice.chance(0.3);
  const double heaviest = power_of_ten(dice, 7, cents ? 12 : 14);
  Planted planted{.options = draw_proof_options(dice)};
  Model& model = planted.model;
  Expression objective;
  Vector profit;
  for (int j = 0; j < items; ++j) {
    profit.push_back(dice.between(1, 30));
    objective += profit.back() * model.add_binary("");
  }
  model.maximize(objective);

  std::vector<std::uint8_t> fits(1 << items, 1);
  for (int rows = dice.between(1, 2); rows > 0; --rows) {
    const std::int64_t common = dice.chance(0.3) ? whole_below(dice, heaviest / 10) : 0;
    std::vector<std::int64_t> weights;
    Expression load;
    std::int64_t capacity = dice.between(-1, 1);
    for (int j = 0; j < items; ++j) {
      weights.push_back(common > 0 ? common * dice.between(1, 9) + dice.between(-3, 3)
                                   : whole_below(dice, heaviest));
      load += in_units(weights[j], cents) * Variable{j};
      if (j == 0 || dice.chance(0.5)) capacity += weights[j];
    }
    model.add_constraint(load <= in_units(capacity, cents));
    for (int subset = 0; subset < 1 << items; ++subset) {
      std::int64_t total = 0;
      for (int j = 0; j < items; ++j) total += (subset >> j & 1) * weights[j];
      if (total > capacity) fits[subset] = 0;
    }
  }
  for (int subset = 0; subset < 1 << items; ++subset) {
    double value = 0;
    for (int j = 0; j < items; ++j) value += (subset >> j & 1) * profit[j];
    if (fits[subset]) planted.optimum = std::max(planted.optimum, value);
  }
  return planted;
}

// Two equations in two integers with huge sides. Cramer's rule tells whether their one solution is whole.
Planted draw_large_sides(Dice& dice) {
  const bool cents = dice.chance(0.3);
  const double largest = power_of_ten(dice, 6, cents ? 10 : 12);
  const std::int64_t a = dice.between(2, 49);
  const std::int64_t b = dice.between(50, 99);
  const std::int64_t c = dice.between(50, 99);
  const std::int64_t d = dice.between(2, 49);
  const std::int64_t u = whole_below(dice, largest);
  const std::int64_t v = whole_below(dice, largest);
  const std::int64_t first = a * u + b * v + dice.pick({0, 0, 1, -1});
  const std::int64_t second = c * u + d * v;

  Planted planted{.options = draw_proof_options(dice)};
  Model& model = planted.model;
  const Variable x = model.add_integer("");
  const Variable y = model.add_integer("");
  model.add_constraint(in_units(a, cents) * x + in_units(b, cents) * y == in_units(first, cents));
  model.add_constraint(in_units(c, cents) * x + in_units(d, cents) * y == in_units(second, cents));
  model.minimize(3 * x + y);
  if (first == a * u + b * v) {
    planted.point = {static_cast<double>(u), static_cast<double>(v)};
    planted.optimum = static_cast<double>(3 * u + v);
  } else {
    planted.status = Status::infeasible;  // x would move by d / (a d − b c), which is a proper fraction.
  }
  return planted;
}

// A small integer program, moved far from the origin. Rows hold the variables in their small box, so that
// their own bounds can be huge. The optimum comes from trying the whole box.
Planted draw_far_integers(Dice& dice) {
  const int n = dice.between(2, 4);
  const int width = 5;
  const double distance = power_of_ten(dice, 6, 12);
  const int largest_entry = distance > 1e11 ? 100 : 1000;
  Planted planted{.options = draw_proof_options(dice), .status = Status::infeasible, .optimum = infinity};
  Model& model = planted.model;
  Vector origin;
  Vector cost;
  Expression objective;
  for (int j = 0; j < n; ++j) {
    origin.push_back(static_cast<double>(whole_below(dice, distance)));
    const Variable x = model.add_integer("", dice.pick({0.0, -1e12, -infinity}), dice.pick({2e12, infinity}));
    cost.push_back(dice.between(-20, 20));
    objective += cost[j] * (x - origin[j]);
    // x_0 and each difference x_j − x_{j−1} lie in a short range.
    const Expression step = j == 0 ? x - origin[0] : x - Variable{j - 1} - (origin[j] - origin[j - 1]);
    model.add_constraint({step, 0, width - 1});
  }
  model.minimize(objective);

  const auto offsets_of = [&](int code) {
    Vector offsets;
    for (int j = 0; j < n; ++j, code /= width) offsets.push_back((j > 0 ? offsets.back() : 0) + code % width);
    return offsets;
  };
  const int points = static_cast<int>(std::pow(width, n));
  const Vector anchor = offsets_of(dice.below(points));
  std::vector<Draft::Row> rows(dice.between(1, 3));
  for (Draft::Row& row : rows) {
    for (int j = 0; j < n; ++j) row.a.push_back(dice.between(-largest_entry, largest_entry));
    row.upper = dot(row.a, anchor) + dice.pick({0, 0, 0, -1, 1, 50});
    if (dice.chance(0.3)) row.lower = row.upper;
    Expression body;
    for (int j = 0; j < n; ++j) body += row.a[j] * Variable{j};
    model.add_constraint({body, row.lower + dot(row.a, origin), row.upper + dot(row.a, origin)});
  }
  for (int code = 0; code < points; ++code) {
    const Vector offsets = offsets_of(code);
    const auto holds = [&](const Draft::Row& row) {
      return dot(row.a, offsets) >= row.lower && dot(row.a, offsets) <= row.upper;
    };
    if (!std::ranges::all_of(rows, holds)) continue;
    planted.status = Status::optimal;
    planted.optimum = std::min(planted.optimum, dot(cost, offsets));
  }
  return planted;
}

}  // namespace bw::stress
