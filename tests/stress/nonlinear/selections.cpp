// Binaries select a subset, whose continuous problem has a closed form.
#include <Eigen/Cholesky>
#include <cmath>

#include "stress/nonlinear/generators.hpp"
#include "stress/nonlinear/grid.hpp"

namespace bw::stress {
namespace {

// It earns gain · x^exponent − price · x − charge if it is open, with x up to the capacity.
struct Plant {
  double gain, exponent, price, charge, capacity;

  double output(double surcharge) const {
    return std::min(capacity, std::pow(gain * exponent / (price + surcharge), 1 / (1 - exponent)));
  }
  double profit(double x) const { return gain * std::pow(x, exponent) - price * x - charge; }
};

// The open plants share the budget at the least surcharge that keeps them within it.
Vector outputs_of(std::span<const Plant> plants, std::span<const double> open, double budget) {
  Vector x(plants.size());
  double low = 0;
  double high = 1e4;
  for (int step = 0; step <= 80; ++step) {
    const double surcharge = step < 80 ? (low + high) / 2 : high;
    double total = 0;
    for (std::size_t j = 0; j < x.size(); ++j) {
      x[j] = open[j] == 0 ? 0 : plants[j].output(surcharge);
      total += x[j];
    }
    (total > budget ? low : high) = surcharge;
  }
  return x;
}

// The most return with the variance at its limit, if only these assets are held. Empty if a weight would be
// negative, since a smaller subset then does as well.
Eigen::VectorXd best_weights(const Eigen::MatrixXd& covariance, const Eigen::VectorXd& mean, double limit) {
  if (mean.size() == 1) return covariance(0, 0) <= limit ? Eigen::VectorXd::Ones(1) : Eigen::VectorXd();
  const Eigen::LLT<Eigen::MatrixXd> factors(covariance);
  Eigen::VectorXd safest = factors.solve(Eigen::VectorXd::Ones(mean.size()));
  const double least_variance = 1 / safest.sum();
  safest *= least_variance;
  if (least_variance > limit) return {};
  const Eigen::VectorXd excess = mean.array() - mean.dot(safest);
  const Eigen::VectorXd tilt = factors.solve(excess);
  const Eigen::VectorXd weights = safest + std::sqrt((limit - least_variance) / tilt.dot(excess)) * tilt;
  return weights.minCoeff() >= 0 ? weights : Eigen::VectorXd();
}

}  // namespace

// Roots of outputs that a big-M row or an indicator can switch off, where their slope is infinite.
Planted draw_switched_roots(Dice& dice) {
  Planted planted{.options = draw_nonlinear_options(dice)};
  Model& model = planted.model;
  const int size = dice.between(1, 6);
  const int most_open = dice.between(1, size);
  const double budget = dice.chance(0.5) ? 1e3 : dice.between(2, 20);
  const bool by_indicators = dice.chance(0.3);
  std::vector<Plant> plants;
  Expression profit;
  Expression opened;
  Expression used;
  for (int j = 0; j < size; ++j) {
    const Plant plant{dice.uniform(2, 12), dice.pick({0.5, 0.5, 0.5, 0.2, 0.3, 0.75}), dice.uniform(0.5, 3),
                      dice.uniform(0, 12), dice.uniform(1, 30)};
    plants.push_back(plant);
    const Variable open = model.add_binary({});
    const Variable x =
        model.add_continuous({}, 0, by_indicators || dice.chance(0.5) ? plant.capacity : infinity);
    model.add_constraint(by_indicators ? Constraint{.body = x, .upper = 0, .when = Indicator{open, false}}
                                       : x <= plant.capacity * open);
    profit += plant.gain * (plant.exponent == 0.5 ? sqrt(x) : pow(x, plant.exponent));
    profit -= plant.price * x + plant.charge * open;
    opened += open;
    used += x;
  }
  model.add_constraint(opened <= most_open);
  model.add_constraint(used <= budget);
  const Best best = best_on(Grid(size, {0, 1}), [&](std::span<const double> open) {
    if (std::ranges::count(open, 1) > most_open) return infinity;
    const Vector x = outputs_of(plants, open, budget);
    double total = 0;
    for (int j = 0; j < size; ++j) total += open[j] * plants[j].profit(x[j]);
    return -total;
  });
  const Vector x = outputs_of(plants, best.point, budget);
  for (int j = 0; j < size; ++j) planted.point.insert(planted.point.end(), {best.point[j], x[j]});
  set_objective(dice, -profit, best.value, planted);
  return planted;
}

// The most return from a few assets under a limit on the variance, which may be as small as a day's.
Planted draw_risk_limit(Dice& dice) {
  Planted planted{.options = draw_nonlinear_options(dice)};
  Model& model = planted.model;
  const int size = dice.between(4, 12);
  const int most_held = dice.chance(0.15) && size <= 8 ? size : dice.between(2, 4);
  const double unit = dice.pick({1.0, 1.0, 1e-2, 1e4});
  Eigen::MatrixXd loadings(size, 3);
  for (double& loading : loadings.reshaped()) loading = dice.uniform(-0.15, 0.15);
  Eigen::MatrixXd covariance = unit * loadings * loadings.transpose();
  Eigen::VectorXd mean(size);
  const double return_unit = dice.pick({1, 100});
  Expression gain;
  Expression invested;
  for (int j = 0; j < size; ++j) {
    covariance(j, j) += unit * dice.uniform(0.01, 0.04);
    mean[j] = return_unit * dice.uniform(0.02, 0.12);
    const Variable weight = model.add_continuous({});
    gain += mean[j] * weight;
    invested += weight;
  }
  Expression variance;
  for (int j = 0; j < size; ++j) {
    for (int k = 0; k < size; ++k) variance.quadratic.push_back({j, k, covariance(j, k)});
  }
  const double limit = unit * dice.uniform(0.006, 0.03);
  model.add_constraint(invested == 1);
  model.add_constraint(dice.chance(0.3) ? sqrt(variance) <= std::sqrt(limit) : variance <= limit);
  if (most_held < size) {
    Expression held;
    for (int j = 0; j < size; ++j) {
      const Variable is_held = model.add_binary({});
      model.add_constraint(Variable{j} <= is_held);
      held += is_held;
    }
    model.add_constraint(held <= most_held);
  }

  const Best best = best_on(Grid(size, {0, 1}), [&](std::span<const double> is_held) {
    std::vector<int> held;
    for (int j = 0; j < size; ++j) {
      if (is_held[j] == 1) held.push_back(j);
    }
    if (held.empty() || std::ssize(held) > most_held) return infinity;
    const Eigen::VectorXd weights = best_weights(covariance(held, held), mean(held), limit);
    return weights.size() == 0 ? infinity : -weights.dot(mean(held));
  });
  if (best.point.empty()) planted.status = Status::infeasible;
  set_objective(dice, -gain, best.value, planted);
  return planted;
}

}  // namespace bw::stress
