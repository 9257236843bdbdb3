// A point, rows and multipliers of the right signs are drawn first, and the costs then follow from
// c + Hx = λ_x + Aᵀλ. The point is whole, so it is optimal whichever variables are integer.
#include <algorithm>

#include "stress/linear/generators.hpp"

namespace bw::stress {
namespace {

class Planting {
 public:
  Planting(Dice& dice, int variables) : dice_(dice) {
    const double integers = dice.pick({0.0, 0.0, 0.3, 0.7});
    for (int j = 0; j < variables; ++j) {
      const double x = dice.between(0, dice.pick({10, 10, 1000}));
      Draft::Column column{.lower = dice.pick({0.0, 0.0, -infinity}),
                           .upper = dice.pick({x + dice.between(1, 10), 1000.0, infinity}),
                           .planted = x};
      // The other integers would let a search run off along a face of optima.
      if (dice.chance(integers)) column = {0, x + dice.between(0, 9), 0, VariableType::integer, x};
      draft.add(column);
      point.push_back(x);
    }
  }

  Vector draw_row() {
    Vector a;
    for (int j = 0; j < draft.size(); ++j) a.push_back(dice_.chance(0.6) ? dice_.between(-9, 9) : 0);
    a[dice_.below(draft.size())] = dice_.between(1, 9);
    return a;
  }

  // The row binds with this multiplier, as an equation or on the side that its sign calls for.
  void bind(const Vector& a, double multiplier, bool equation) {
    const double value = dot(a, point);
    draft.rows.push_back(
        {a, equation || multiplier >= 0 ? value : -infinity, equation || multiplier < 0 ? value : infinity});
    for (int j = 0; j < draft.size(); ++j) draft.columns[j].cost += multiplier * a[j];
  }
  void bind(const Vector& a) { bind(a, dice_.between(-5, 5), dice_.chance(0.3)); }
  void add_slack_row(const Vector& a) {
    draft.rows.push_back({a, -infinity, dot(a, point) + dice_.between(1, 20)});
  }

  void bind_bound(int j) {
    Draft::Column& column = draft.columns[j];
    const int multiplier = dice_.pick({-1, 1}) * dice_.between(1, 9);
    (multiplier > 0 ? column.lower : column.upper) = point[j];
    column.cost += multiplier;
  }

  void add_curvature(int rank, bool definite) {
    for (; rank > 0; --rank) draft.add_square(draw_row());
    for (int j = 0; j < draft.size(); ++j) {
      if (definite) draft.hessian[j][j] += dice_.between(1, 5);
      draft.columns[j].cost -= dot(draft.hessian[j], point);
    }
  }

  void draw_ordinary_rows(int count) {
    for (; count > 0; --count) {
      if (dice_.chance(0.7)) {
        bind(draw_row());
      } else {
        add_slack_row(draw_row());
      }
    }
    for (int j = 0; j < draft.size(); ++j) {
      if (dice_.chance(0.4)) bind_bound(j);
    }
  }

  Planted finish() {
    if (dice_.chance(0.3)) draft.weight *= -1;
    Planted planted{.model = draft.model(), .options = draw_proof_options(dice_)};
    planted.optimum = draft.weight * draft.objective(point);
    for (int j = 0; j < draft.size(); ++j) planted.point.push_back(point[j] / draft.columns[j].unit);
    return planted;
  }

  Draft draft;
  Vector point;

 private:
  Dice& dice_;
};

}  // namespace

// An ordinary LP, QP or one with integers, with each row and continuous variable in units of its own.
Planted draw_mixed_units(Dice& dice) {
  Planting planting(dice, dice.between(2, 12));
  Draft& draft = planting.draft;
  planting.draw_ordinary_rows(dice.between(0, draft.size() + 2));
  if (dice.chance(0.4)) planting.add_curvature(dice.between(1, draft.size()), dice.chance(0.6));
  // Powers of two leave the data exact. Rounded data may tilt a flat ray, and so are used only without one.
  const bool is_boxed = dice.chance(0.5);
  const auto unit = [&](int decades) {
    const int exponent = dice.between(-decades, decades);
    return is_boxed ? std::pow(10.0, exponent) : std::exp2(std::round(3.3 * exponent));
  };
  const int row_decades = dice.pick({0, 3, 6, 9});
  const int column_decades = std::min(dice.pick({0, 3, 6}), 12 - row_decades);
  for (Draft::Row& row : draft.rows) row.scale = unit(row_decades);
  for (Draft::Column& column : draft.columns) {
    if (!column.is_whole()) column.unit = unit(column_decades);
    if (is_boxed) column.lower = std::max(column.lower, -2000.0);
    if (is_boxed) column.upper = std::min(column.upper, 2000.0);
  }
  if (dice.chance(0.3)) draft.weight = std::max(1.0, unit(9));
  // The judge's tolerance is relative to the optimum, so that must not cancel to nothing.
  if (draft.weight > 1 && std::abs(draft.objective(planting.point)) < 1) draft.offset = 10;
  return planting.finish();
}

// Pairs of rows that differ from multiples of one another by 2⁻¹⁶ to 2⁻³² in a few entries. All data are
// exact.
Planted draw_near_parallel(Dice& dice) {
  Planting planting(dice, dice.between(3, 8));
  Draft& draft = planting.draft;
  for (int pairs = dice.between(1, 4); pairs > 0; --pairs) {
    Vector a = planting.draw_row();
    planting.bind(a, dice.between(-5, 5), dice.chance(0.6));
    const double factor = dice.pick({1.0, 2.0, 0.5, -1.0, 0.25});
    for (double& entry : a) {
      entry *= factor;
      if (entry != 0 && dice.chance(0.4)) entry += dice.pick({-1, 1}) * std::exp2(-dice.between(16, 32));
    }
    planting.bind(a, dice.pick({0, 0, 1, -1}), dice.chance(0.6));
  }
  for (int j = 0; j < draft.size(); ++j) {
    if (dice.chance(0.3)) planting.bind_bound(j);
  }
  return planting.finish();
}

// A row holds an earlier objective at its optimum, as rounded, and that leaves one point for a new objective.
Planted draw_second_objective(Dice& dice) {
  const int n = dice.between(3, 12);
  const int basics = dice.between(1, n - 1);
  const double size = power_of_ten(dice, 0, 7);
  const double row_scale = power_of_ten(dice, -7, 2);
  Planted planted{.options = draw_proof_options(dice)};
  Model& model = planted.model;
  Vector first_cost(n);
  Expression objective;
  for (int j = 0; j < n; ++j) {
    const bool integer = j >= basics && dice.chance(0.2);
    const bool at_upper = dice.chance(0.5);
    const double upper = size * dice.between(2, 9);
    planted.point.push_back(j < basics ? upper * dice.uniform(0.1, 0.9) : at_upper ? upper : 0);
    if (j >= basics) first_cost[j] = (at_upper ? -1 : 1) * dice.between(100, 999) / 1000.0;
    objective +=
        dice.between(1, 5) * model.add_variable({"", 0, at_upper ? upper : infinity,
                                                 integer ? VariableType::integer : VariableType::continuous});
  }
  const auto as_row = [&](const Vector& a, double scale) {
    Expression body;
    for (int j = 0; j < n; ++j) body += scale * a[j] * Variable{j};
    return body;
  };
  // A dominant diagonal makes the vertex unique and well conditioned.
  for (int i = 0; i < basics; ++i) {
    Vector a(n);
    for (double& entry : a) entry = dice.chance(0.3) ? dice.between(-999, 999) / 1000.0 : 0;
    a[i] = basics + dice.between(0, 200) / 100.0;
    model.add_constraint(as_row(a, 1) <= dot(a, planted.point));
    const double multiplier = -dice.between(10, 99) / 100.0;
    for (int j = 0; j < n; ++j) first_cost[j] += multiplier * a[j];
  }
  const double held = row_scale * dot(first_cost, planted.point);
  model.add_constraint({as_row(first_cost, row_scale), dice.chance(0.5) ? held : -infinity, held});
  model.maximize(objective);
  planted.optimum = check(model, planted.point).objective;
  return planted;
}

// Unbounded along a whole ray, or infeasible by a combination of rows, in mixed units.
Planted draw_rays(Dice& dice) {
  Planting planting(dice, dice.between(2, 8));
  Draft& draft = planting.draft;
  const bool unbounded = dice.chance(0.5);
  Vector ray(draft.size());
  for (double& entry : ray) entry = dice.between(0, 2);
  ray[0] = 1;
  Vector sum(draft.size());
  double sides = 0;
  for (int rows = dice.between(1, 6); rows > 0; --rows) {
    Vector a = planting.draw_row();
    if (unbounded) a[0] -= dot(a, ray) + dice.between(0, 2);
    planting.add_slack_row(a);
    for (int j = 0; j < draft.size(); ++j) sum[j] += a[j];
    sides += draft.rows.back().upper;
  }
  if (!unbounded) draft.rows.push_back({sum, sides + dice.pick({1.0, 0x1p-7}), infinity});
  Vector cost = planting.draw_row();
  cost[0] -= dot(cost, ray) + 1;
  for (int j = 0; j < draft.size(); ++j) {
    Draft::Column& column = draft.columns[j];
    column.cost = cost[j];
    if (unbounded && ray[j] > 0) column.upper = infinity;
    if (!column.is_whole()) column.unit = std::exp2(dice.between(-10, 10));
  }
  for (Draft::Row& row : draft.rows) row.scale = std::exp2(dice.between(-10, 20));
  Planted planted = planting.finish();
  planted.status = unbounded ? Status::unbounded : Status::infeasible;
  planted.point.clear();
  return planted;
}

}  // namespace bw::stress
