#include <algorithm>
#include <bit>

#include "stress/linear/generators.hpp"

namespace bw::stress {

// Piecewise-linear costs as sets of order two, on amounts with a given sum. Breakpoints and sum are whole, so
// some optimum is whole too, and dynamic programming finds it.
Planted draw_piecewise(Dice& dice) {
  Planted planted{.options = draw_proof_options(dice)};
  Model& model = planted.model;
  const double upper = dice.pick({1.0, infinity});
  Expression objective;
  Expression total;
  Vector least = {0};  // By the sum so far.
  for (int terms = dice.between(1, 5); terms > 0; --terms) {
    SpecialOrderedSet set{2};
    Expression weights;
    Vector cost = {static_cast<double>(dice.between(0, 50))};  // At each whole amount.
    for (int points = dice.between(3, dice.pick({6, 30})); points > 0; --points) {
      const Variable weight = model.add_continuous("", 0, upper);
      const auto amount = static_cast<double>(cost.size() - 1);
      set.members.push_back({weight, amount});
      weights += weight;
      total += amount * weight;
      objective += cost.back() * weight;
      const int slope = dice.between(-9, 9);
      for (int steps = points > 1 ? dice.between(1, 4) : 0; steps > 0; --steps)
        cost.push_back(cost.back() + slope);
    }
    model.add_constraint(weights == 1);
    model.add_special_ordered_set(std::move(set));
    Vector next(least.size() + cost.size() - 1, infinity);
    for (std::size_t before = 0; before < least.size(); ++before) {
      for (std::size_t own = 0; own < cost.size(); ++own)
        next[before + own] = std::min(next[before + own], least[before] + cost[own]);
    }
    least = std::move(next);
  }
  const int sum = dice.below(static_cast<int>(least.size()));
  model.add_constraint(total == sum);
  model.minimize(objective);
  planted.optimum = least[sum];
  return planted;
}

// Overlapping sets of order one, on variables of either sign whose limits are bounds or rows. The optimum
// comes from trying every choice of the nonzero variables.
Planted draw_exclusive_sets(Dice& dice) {
  const int n = dice.between(4, 13);
  const double size = power_of_ten(dice, 0, 8);
  Planted planted{.options = draw_proof_options(dice)};
  Model& model = planted.model;
  Expression objective;
  Vector gain;
  for (int j = 0; j < n; ++j) {
    const double lower = dice.chance(0.25) ? -size * dice.between(1, 9) : 0;
    const double upper = size * dice.between(1, 9);
    const bool by_row = dice.chance(0.4);
    const VariableType type = dice.chance(0.2) ? VariableType::integer : VariableType::continuous;
    const Variable x = model.add_variable({"", lower, by_row ? infinity : upper, type});
    if (by_row) model.add_constraint(2 * x <= 2 * upper);
    const double price = dice.between(lower < 0 ? -9 : -1, 9);
    objective += price * x;
    gain.push_back(std::max(price * lower, price * upper));
  }
  model.maximize(objective);
  std::vector<unsigned> masks(dice.between(1, 2 * n));
  for (unsigned& mask : masks) {
    for (int members = dice.between(2, 4); members > 0; --members) mask |= 1U << dice.below(n);
    SpecialOrderedSet set;
    for (int j = 0; j < n; ++j) {
      if ((mask >> j & 1) != 0) set.members.push_back({{j}, 1.0 + j});
    }
    model.add_special_ordered_set(std::move(set));
  }
  for (unsigned chosen = 0; chosen < 1U << n; ++chosen) {
    if (std::ranges::any_of(masks, [&](unsigned mask) { return std::popcount(mask & chosen) > 1; })) continue;
    double value = 0;
    for (int j = 0; j < n; ++j) value += (chosen >> j & 1) * gain[j];
    planted.optimum = std::max(planted.optimum, value);
  }
  return planted;
}

// Lot sizing without capacities, with indicators in place of a big M. Wagner and Whitin's recursion gives the
// optimum.
Planted draw_lot_sizing(Dice& dice) {
  const int periods = dice.between(2, 11);
  const double size = power_of_ten(dice, 0, 7);
  const bool on_when = dice.chance(0.5);
  Planted planted{.options = draw_proof_options(dice)};
  Model& model = planted.model;
  Expression objective;
  Expression stock;
  Vector demand;
  Vector price;
  Vector set_up;
  for (int t = 0; t < periods; ++t) {
    demand.push_back(size * dice.between(1, 20));
    price.push_back(dice.between(1, 5));
    set_up.push_back(size * dice.between(10, 90));
    const Variable made = model.add_continuous("");
    const Variable binary = model.add_binary("");
    const Variable left = model.add_continuous("");
    Constraint idle = dice.chance(0.5) ? made <= 0 : made == 0;
    idle.when = Indicator{binary, !on_when};
    model.add_constraint(std::move(idle));
    model.add_constraint(stock + made - left == demand[t]);
    objective += price[t] * made + left + set_up[t] * (on_when ? Expression(binary) : 1 - binary);
    stock = left;
  }
  model.minimize(objective);
  Vector least(periods + 1, infinity);  // To serve the periods before each.
  least[0] = 0;
  for (int first = 0; first < periods; ++first) {
    double cost = least[first] + set_up[first];
    for (int t = first; t < periods; ++t) {
      cost += demand[t] * (price[first] + t - first);
      least[t + 1] = std::min(least[t + 1], cost);
    }
  }
  planted.optimum = least[periods];
  return planted;
}

}  // namespace bw::stress
