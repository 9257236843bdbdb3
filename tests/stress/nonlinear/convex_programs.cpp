// A point u* is made optimal: rows and bounds get multipliers, and the linear cost cancels what is left of
// the subgradients. With integers k, the coordinates are u = y − Mk. Then the continuous part has the same
// optimum for every k, and a further cost on k alone is minimised by enumeration.
#include <cmath>

#include "nlp/sqp/vectors.hpp"
#include "stress/nonlinear/atoms.hpp"
#include "stress/nonlinear/generators.hpp"
#include "stress/nonlinear/grid.hpp"

namespace bw::stress {
namespace {

class ConvexProgram {
 public:
  ConvexProgram(Dice& dice, std::initializer_list<AtomKind> kinds) : dice_(dice), kinds_(kinds) {
    planted_.options = draw_nonlinear_options(dice);
    if (dice.chance(0.35)) add_integers();
    add_coordinates();
    for (int k = dice.between(0, 2 * frame_.size()); k > 0; --k) {
      const Atom atom = draw();
      cost_.add(dice.pick({0.25, 1.0, 1.0, 4.0}) * fitting_weight(atom), atom);
    }
    if (dice.chance(0.5) || cost_.function.is_linear()) {
      for (int k = dice.between(1, 3); k > 0; --k) add_row(draw_sum(), false);
    }
    for (int k = dice.between(0, frame_.size() / 2); k > 0; --k)
      add_row(draw_affine(dice, frame_, 0), dice.chance(0.3));
    if (kinds_ != std::vector{AtomKind::kink}) anchor();
    for (int j = 0; j < frame_.size(); ++j) {
      const double slope = -cost_.slope[j] - reaction_[j];
      cost_.function += slope * frame_.coordinates[j];
      cost_.value += slope * frame_.point[j];
      size_ += std::abs(slope * frame_.point[j]);
    }
    cost_.function += integer_cost_;
    cost_.value += least_integer_cost_;
  }

  Planted with_optimum() && {
    const double weight = dice_.pick({1.0, 1.0, 1.0, 0x1p-10, 0x1p10});
    // No solver in floating point can tell an optimum from the rounding of terms that are far larger.
    const double offset = std::abs(cost_.value) < 1e-2 * size_ ? std::round(size_) : 0;
    set_objective(dice_, weight * (cost_.function + offset), weight * (cost_.value + offset), planted_);
    return std::move(planted_);
  }

  // A row asks for less than the optimum.
  Planted without_a_point() && {
    const double shortfall = dice_.pick({1e-3, 1e-2, 1.0}) * (1 + size_ + std::abs(cost_.value));
    planted_.model.add_constraint(cost_.function <= cost_.value - shortfall);
    planted_.model.minimize(draw_affine(dice_, frame_, 0).function);
    planted_.status = Status::infeasible;
    planted_.point.clear();
    return std::move(planted_);
  }

 private:
  Atom draw() { return draw_atom(dice_, frame_, kinds_[dice_.below(static_cast<int>(kinds_.size()))]); }

  Atom draw_sum() {
    Atom sum = dice_.chance(0.5) ? draw_affine(dice_, frame_, 0) : zero_atom(frame_);
    for (int k = dice_.pick({1, 1, 2, 3, 6}); k > 0; --k) sum.add(1, draw());
    return sum;
  }

  // Mostly one that brings a steep function's slope down to that of the others.
  double fitting_weight(const Atom& atom) {
    const double slope = nlp::largest_magnitude(atom.slope);
    const double weight = slope > 100 && dice_.chance(0.8) ? std::exp2(-std::ilogb(slope)) : 1;
    size_ += weight * std::abs(atom.value);
    return weight;
  }

  void add_integers() {
    Frame whole;
    Grid grid;
    for (int j = dice_.between(1, 3); j > 0; --j) {
      const int lowest = dice_.between(-4, 0);
      grid.push_back({lowest, lowest + dice_.between(1, 6)});
      integers_.push_back(planted_.model.add_integer({}, lowest, grid.back().highest));
      whole.coordinates.emplace_back(integers_.back());
      whole.point.push_back(lowest + dice_.between(0, 16) / 8.0);
    }
    for (int k = dice_.between(1, 4); k > 0; --k)
      integer_cost_ +=
          draw_atom(dice_, whole, dice_.pick({AtomKind::kink, AtomKind::cone, AtomKind::smooth})).function;
    const Best best = best_on(grid, [&](std::span<const double> k) { return value_at(integer_cost_, k); });
    least_integer_cost_ = best.value;
    planted_.point = best.point;
  }

  void add_coordinates() {
    frame_.length = dice_.pick({1.0, 1.0, 1.0, 0.125, 64.0});
    const int size = dice_.pick({1, 2, 2, 3, 4, 6, 10, 16});
    const double share_free = dice_.pick({0.0, 0.5, 1.0});
    for (int j = 0; j < size; ++j) {
      const bool positive = dice_.chance(0.2);
      const double value = dice_.between(positive ? 1 : -40, 40) * frame_.length / 4;
      Constraint range{.lower = positive ? 0 : -infinity};
      double reaction = 0;
      if (!positive && !dice_.chance(share_free)) {
        const double reach = frame_.length * dice_.pick({1, 10, 1000});
        range.lower = value - dice_.pick({0, 1, 1}) * reach;
        range.upper = dice_.chance(0.3) ? infinity : value + reach;
        if (range.lower == value) reaction = -dice_.between(0, 3);
      }
      if (positive) frame_.positive.push_back(j);
      frame_.coordinates.push_back(add_coordinate(value, std::move(range), !positive));
      frame_.point.push_back(value);
      reaction_.push_back(reaction);
    }
    cost_ = zero_atom(frame_);
  }

  Expression add_coordinate(double value, Constraint range, bool may_shift) {
    Model& model = planted_.model;
    if (integers_.empty() || !may_shift || dice_.chance(0.4)) {
      planted_.point.push_back(value);
      return model.add_continuous({}, range.lower, range.upper);
    }
    const Variable k = integers_[dice_.below(static_cast<int>(integers_.size()))];
    const double step = dice_.pick({-2.0, -1.0, 0.5, 1.0}) * frame_.length;
    planted_.point.push_back(value + step * planted_.point[k.index]);
    range.body = model.add_continuous({}, -infinity) - step * k;
    if (range.lower > -infinity) model.add_constraint(range);
    return range.body;
  }

  // The linear cost is rounded, unless all slopes are eighths. If the optima reached to infinity, that
  // rounding would make the model unbounded. So something keeps them near, though the variables stay free.
  void anchor() {
    const int kind = dice_.below(4);
    const double reach = dice_.pick({2, 10, 1000}) * frame_.length;
    const double weight =
        dice_.pick({0x1p-7, 0x1p-3, 1.0}) * (1 + 1e-6 * nlp::largest_magnitude(cost_.slope));
    Expression total;
    for (int j = 0; j < frame_.size(); ++j) {
      const Expression offset = frame_.coordinates[j] - frame_.point[j];
      if (kind == 0) cost_.function += weight * abs(offset);
      if (kind == 1) cost_.function += weight / frame_.length * squared(offset, false);
      if (kind == 2) planted_.model.add_constraint(offset >= -reach);
      total += kind == 2 ? offset : squared(offset - reach / 8, false);
    }
    if (kind >= 2) planted_.model.add_constraint(total <= (kind == 2 ? reach : reach * reach));
  }

  void add_row(const Atom& body, bool is_equality) {
    const bool active = is_equality || dice_.chance(0.75);
    const double side = body.value + (active ? 0 : dice_.pick({0.01, 1.0}) * (1 + std::abs(body.value)));
    planted_.model.add_constraint(is_equality         ? body.function == side
                                  : dice_.chance(0.7) ? body.function <= side
                                                      : -body.function >= -side);
    const double multiplier = active ? dice_.pick({0.0, 0.5, 1.0, 1.0, 2.0}) * fitting_weight(body) : 0;
    for (int j = 0; j < frame_.size(); ++j) reaction_[j] += multiplier * body.slope[j];
  }

  Dice& dice_;
  std::vector<AtomKind> kinds_;
  Planted planted_;
  std::vector<Variable> integers_;
  Expression integer_cost_;
  double least_integer_cost_ = 0;
  Frame frame_;
  Atom cost_;
  Vector reaction_;  // Σ multiplier · subgradient over the rows and bounds.
  double size_ = 0;  // Of the Lagrangian's terms at the optimum.
};

using enum AtomKind;

}  // namespace

Planted draw_kinks(Dice& dice) {
  return (dice.chance(0.5) ? ConvexProgram(dice, {kink}) : ConvexProgram(dice, {kink, kink, smooth}))
      .with_optimum();
}
Planted draw_cones(Dice& dice) { return ConvexProgram(dice, {cone}).with_optimum(); }
Planted draw_steep(Dice& dice) { return ConvexProgram(dice, {steep, steep, smooth}).with_optimum(); }
Planted draw_domain_edges(Dice& dice) { return ConvexProgram(dice, {edge}).with_optimum(); }
Planted draw_convex_mixture(Dice& dice) {
  return ConvexProgram(dice, {kink, cone, steep, edge, smooth}).with_optimum();
}
Planted draw_convex_infeasible(Dice& dice) {
  return ConvexProgram(dice, {dice.pick({kink, cone, steep, edge}), dice.pick({kink, cone, edge, smooth})})
      .without_a_point();
}

// A convex program in coordinates that are all constant along a ray, on which x₀ grows and the objective
// falls: at a constant rate, against a norm that grows more slowly, or only as a logarithm or a root does.
Planted draw_convex_unbounded(Dice& dice) {
  Planted planted{.options = draw_nonlinear_options(dice), .status = Status::unbounded};
  Model& model = planted.model;
  const double share_whole = dice.pick({0.0, 0.0, 0.5, 1.0});
  const auto add_variable = [&](double lower) {
    return dice.chance(share_whole) ? model.add_integer({}, lower) : model.add_continuous({}, lower);
  };
  const Variable lead = add_variable(dice.pick({0.0, -infinity}));
  Frame frame;
  for (int j = dice.between(1, 5); j > 0; --j) {
    frame.coordinates.push_back(add_variable(-infinity) - dice.between(-2, 2) * lead);
    frame.point.push_back(dice.between(-5, 5));
  }
  planted.inner_point = frame.point;
  planted.inner_point.insert(planted.inner_point.begin(), 0);
  const auto draw = [&] { return draw_atom(dice, frame, dice.pick({kink, cone, edge, smooth})); };
  for (int k = dice.between(1, 3); k > 0; --k) {
    const Atom row = draw();
    model.add_constraint(row.function - dice.pick({0, 1}) * lead <= row.value + 1);
  }
  Expression cost = dice.chance(0.5) ? draw().function : Expression();
  switch (dice.below(5)) {
    case 0:
      cost +=
          sqrt(square(3 * lead - 1) + square(4 * lead + frame.coordinates[0])) - dice.pick({5.1, 6.0}) * lead;
      break;
    case 1:
      cost -= dice.chance(0.5) ? log(lead + 1) : sqrt(lead + 1);
      break;
    default:
      cost += exp(-lead) * dice.below(2) - dice.pick({1e-3, 1.0, 1.0}) * lead;
  }
  set_objective(dice, cost, 0, planted);
  return planted;
}

}  // namespace bw::stress
