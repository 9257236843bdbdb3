// Nonlinear rows on integers alone, against enumeration.
#include <cmath>

#include "stress/nonlinear/atoms.hpp"
#include "stress/nonlinear/generators.hpp"
#include "stress/nonlinear/grid.hpp"

namespace bw::stress {
namespace {

// A point that violates a row by less than this share may rightly be accepted or refused.
constexpr double doubtful_violation = 1e-6;

// Completes a model whose rows keep it within the grid. False if the answer depends on the tolerance.
// `violation` is relative, and not positive at a feasible point.
template <class Violation, class Cost>
bool enumerate(const Grid& grid, Violation violation, Cost cost, Planted& planted, double& least) {
  double least_doubtful = infinity;
  const Best best = best_on(grid, [&](std::span<const double> x) {
    const double outside = violation(x);
    if (outside > doubtful_violation) return infinity;
    if (outside > 0) least_doubtful = std::min(least_doubtful, cost(x));
    return outside > 0 ? infinity : cost(x);
  });
  planted.point = best.point;
  if (best.point.empty()) planted.status = Status::infeasible;
  least = best.value;
  return least_doubtful >= best.value;
}

Expression linear_function(std::span<const double> coefficients) {
  Expression sum;
  for (int j = 0; j < std::ssize(coefficients); ++j) sum += coefficients[j] * Variable{j};
  return sum;
}

}  // namespace

// ‖L(x − c)‖² ≤ r² on integers without bounds. L is triangular, so a box around the ellipsoid is known.
Planted draw_ellipsoid(Dice& dice) {
  Planted planted{.options = draw_nonlinear_options(dice)};
  const int size = dice.pick({2, 2, 3, 4});
  const double radius = dice.uniform(0.02, 1) * (size == 2 ? 90 : size == 3 ? 12 : 4);
  const bool is_round = dice.chance(0.3);
  const bool multiplied_out = dice.chance(0.7);
  std::vector<Vector> factor(size, Vector(size));
  Vector centre(size);
  Vector reach(size);
  Vector cost(size);
  Grid grid;
  Expression form;
  for (int j = 0; j < size; ++j) {
    centre[j] = dice.pick({0, 1, 1, 100}) * dice.between(-40, 40) / 4.0;
    cost[j] = dice.between(-9, 9);
    factor[j][j] = dice.between(2, 6) / 2.0;
    reach[j] = radius;
    for (int k = 0; k < j && !is_round; ++k) {
      factor[j][k] = dice.between(-2, 2) / 2.0;
      reach[j] += std::abs(factor[j][k]) * reach[k];
    }
    reach[j] /= factor[j][j];
    grid.push_back({static_cast<int>(std::floor(centre[j] - reach[j])),
                    static_cast<int>(std::ceil(centre[j] + reach[j]))});
    planted.model.add_integer({}, grid.back().lowest >= 0 && dice.chance(0.5) ? 0 : -infinity);
  }
  for (const Vector& row : factor) form += squared(linear_function(row) - dot(row, centre), multiplied_out);
  const double side = std::floor(radius * radius * 4) / 4 + 0.125;
  const bool as_norm = dice.chance(0.2);
  planted.model.add_constraint(as_norm ? sqrt(form) <= std::sqrt(side) : form <= side);

  // Multiplied out, the row's terms are as large as the centre's square, and its tolerance grows with them.
  const double terms = side + (multiplied_out ? 10 * dot(centre, centre) / 100 : 0);
  const auto violation = [&](std::span<const double> x) {
    double sum = 0;
    for (const Vector& row : factor) sum += std::pow(dot(row, x) - dot(row, centre), 2);
    return (sum - side) / std::max(1.0, terms);
  };
  double least = 0;
  if (!enumerate(
          grid, violation, [&](std::span<const double> x) { return dot(cost, x); }, planted, least))
    return draw_ellipsoid(dice);
  set_objective(dice, linear_function(cost), least, planted);
  return planted;
}

// The most of Σ cⱼxⱼ under Σ aⱼ φ(xⱼ) ≤ b, for a power or an exponential φ and b up to 1e14.
Planted draw_steep_row(Dice& dice) {
  Planted planted{.options = draw_nonlinear_options(dice)};
  const int size = dice.pick({2, 2, 3});
  const int reach = size == 2 ? dice.between(20, 300) : dice.between(10, 40);
  const double side = std::pow(10.0, dice.uniform(4, 14));
  Vector gain;
  std::vector<Vector> values(size);
  Expression row;
  for (int j = 0; j < size; ++j) {
    const Variable x = planted.model.add_integer({}, 0, dice.pick({infinity, infinity, 1e4}));
    gain.push_back(dice.between(1, 9));
    // It passes the side before x reaches the end of the grid.
    const double weight = dice.between(1, 5);
    const Expression term = dice.chance(0.5) ? weight * pow(x, std::ceil(std::log(side) / std::log(reach)))
                                             : weight * exp(std::ceil(16 * std::log(side) / reach) / 16 * x);
    row += term;
    for (int k = 0; k <= reach; ++k) values[j].push_back(value_at(term, Vector(size, k)));
  }
  planted.model.add_constraint(row <= side);
  const auto violation = [&](std::span<const double> x) {
    double sum = 0;
    for (int j = 0; j < size; ++j) sum += values[j][static_cast<int>(x[j])];
    return sum / side - 1;
  };
  double least = 0;
  if (!enumerate(
          Grid(size, {0, reach}), violation, [&](std::span<const double> x) { return -dot(gain, x); },
          planted, least))
    return draw_steep_row(dice);
  set_objective(dice, -linear_function(gain), least, planted);
  return planted;
}

// abs, min and max with either sign, in equalities too.
Planted draw_nonconvex_kinks(Dice& dice) {
  Planted planted{.options = draw_nonlinear_options(dice)};
  Model& model = planted.model;
  Frame frame;
  Grid grid;
  for (int j = dice.between(2, 4); j > 0; --j) {
    const int reach = dice.between(1, 3);
    grid.push_back({-reach, reach});
    const bool bounded_by_kink = dice.chance(0.2);
    const Variable x =
        model.add_integer({}, bounded_by_kink ? -infinity : -reach, bounded_by_kink ? infinity : reach);
    if (bounded_by_kink) model.add_constraint(abs(x) <= reach);
    frame.coordinates.emplace_back(x);
    frame.point.push_back(dice.between(-reach, reach));
  }
  const auto draw_sum = [&] {
    Atom sum = draw_affine(dice, frame, 0);
    for (int k = dice.between(1, 3); k > 0; --k)
      sum.add(dice.pick({-2, -1, 1, 2}), draw_atom(dice, frame, AtomKind::kink));
    if (dice.chance(0.2)) sum = {abs(sum.function - 1), std::abs(sum.value - 1), sum.slope};
    return sum;
  };
  for (int k = dice.between(0, 2); k > 0; --k) {
    const Atom row = draw_sum();
    const double side = row.value + dice.pick({0, 0, 0, 1, -3});
    model.add_constraint(dice.chance(0.3) ? row.function == side : row.function <= side);
  }
  Expression cost = draw_sum().function;
  if (dice.chance(0.3)) cost += draw_atom(dice, frame, AtomKind::smooth).function;
  // The rows' data are eighths, so they are exact.
  const Best best = best_on(grid, [&](std::span<const double> x) {
    return check(model, x).violation > 0 ? infinity : value_at(cost, x);
  });
  planted.point = best.point;
  if (best.point.empty()) planted.status = Status::infeasible;
  set_objective(dice, cost, best.value, planted);
  return planted;
}

}  // namespace bw::stress
