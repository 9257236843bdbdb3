#include "stress/nonlinear/atoms.hpp"

#include <cmath>

#include "core/expression_node.hpp"

namespace bw::stress {
namespace {

// φ(inner), given φ's value and slope.
Atom composed(Expression function, double value, double slope, const Atom& inner) {
  Atom atom{std::move(function), value, inner.slope};
  for (double& entry : atom.slope) entry *= slope;
  return atom;
}

double draw_offset(Dice& dice, const Frame& frame) {
  return dice.pick({-1, 1}) * dice.between(1, 24) * frame.length / 8;
}

// Any slope in [lowest, 1] belongs to a kink; the ends make the optimum degenerate.
double draw_share(Dice& dice, int lowest) { return dice.between(8 * lowest, 8) / 8.0; }

Atom draw_abs(Dice& dice, const Frame& frame) {
  const Atom a = draw_affine(dice, frame, dice.chance(0.6) ? 0 : draw_offset(dice, frame));
  const double slope = a.value == 0 ? draw_share(dice, -1) : std::copysign(1.0, a.value);
  return composed(abs(a.function), std::abs(a.value), slope, a);
}

Atom maximum_of(Dice& dice, const Atom& a, const Atom& b) {
  const double share = a.value == b.value ? draw_share(dice, 0) : a.value > b.value ? 1 : 0;
  Atom atom = composed({}, 0, share, a);
  atom.add(1 - share, b);
  atom.function = dice.chance(0.8) ? max(a.function, b.function) : -min(-a.function, -b.function);
  atom.value = std::max(a.value, b.value);
  return atom;
}

Atom draw_kink(Dice& dice, const Frame& frame) {
  switch (dice.below(6)) {
    case 0:
      return maximum_of(dice, draw_affine(dice, frame, dice.chance(0.6) ? 0 : draw_offset(dice, frame)),
                        zero_atom(frame));
    case 1: {
      Atom atom = draw_affine(dice, frame, draw_offset(dice, frame));
      for (int k = dice.between(1, 4); k > 0; --k)
        atom = maximum_of(dice, atom,
                          draw_affine(dice, frame, atom.value - dice.pick({0, 0, 1}) * frame.length));
      return atom;
    }
    case 2: {
      const Atom first = draw_abs(dice, frame);
      return maximum_of(dice, first, draw_abs(dice, frame));
    }
    default:
      return draw_abs(dice, frame);
  }
}

// Half of them have their apex at the point, where every slope in the unit ball belongs to them.
Atom draw_norm(Dice& dice, const Frame& frame) {
  const int size = dice.pick({2, 2, 2, 3, 3, 5, 8});
  const bool at_apex = dice.chance(0.5);
  const bool multiplied_out = dice.chance(0.5);
  std::vector<Atom> components;
  Vector direction;
  Expression sum;
  for (int k = 0; k < size; ++k) {
    direction.push_back(draw_offset(dice, frame));
    components.push_back(draw_affine(dice, frame, at_apex ? 0 : direction.back()));
    sum += squared(components.back().function, multiplied_out);
  }
  const double length = std::sqrt(dot(direction, direction));
  const double share = at_apex ? dice.pick({0.0, 0.5, 0.9, 0.999}) : 1;
  Atom atom = zero_atom(frame);
  for (int k = 0; k < size; ++k) atom.add(share * direction[k] / length, components[k]);
  atom.function = sqrt(sum);
  atom.value = at_apex ? 0 : length;
  return atom;
}

// Values reach 1e10 and more.
Atom draw_steep_atom(Dice& dice, const Frame& frame) {
  if (dice.chance(0.5)) {
    const int exponent = dice.pick({4, 4, 6, 8});
    const Atom a = draw_affine(dice, frame, dice.between(-16, 16) * std::pow(1e11, 1.0 / exponent) / 16);
    return composed(pow(a.function, exponent), std::pow(a.value, exponent),
                    exponent * std::pow(a.value, exponent - 1), a);
  }
  const double rate = dice.pick({1, 1, 4}) / frame.length;
  const Atom a = draw_affine(dice, frame, dice.between(-5, 24) / rate);
  const double value = std::exp(rate * a.value);
  if (dice.chance(0.8)) return composed(exp(rate * a.function), value, rate * value, a);
  return composed(cosh(rate * a.function), std::cosh(rate * a.value), rate * std::sinh(rate * a.value), a);
}

// −Π x^p with Σ p ≤ 1, or Π x^−p.
Atom draw_power_product(Dice& dice, const Frame& frame) {
  const double sign = dice.chance(0.7) ? -1 : 1;
  Atom atom = zero_atom(frame);
  atom.function = atom.value = sign;
  int tenths_left = 10;
  for (const int j : frame.positive) {
    if (tenths_left == 0) break;
    const int tenths = dice.between(1, std::min(tenths_left, 6));
    tenths_left -= tenths;
    const double exponent = -sign * tenths / 10;
    atom.function = atom.function * pow(frame.coordinates[j], exponent);
    atom.value *= std::pow(frame.point[j], exponent);
    atom.slope[j] = exponent / frame.point[j];
  }
  for (double& entry : atom.slope) entry *= atom.value;
  return atom;
}

// The domain's edge is near the point or even at it, and the origin is mostly outside.
Atom draw_edge_atom(Dice& dice, const Frame& frame) {
  const int kind = dice.below(6);
  if (kind == 0 && !frame.positive.empty()) return draw_power_product(dice, frame);
  const double distance = frame.length * dice.pick({0x1p-12, 0x1p-6, 0.25, 1.0, 4.0});
  const Atom a = draw_affine(dice, frame, kind == 1 && dice.chance(0.6) ? 0 : distance);
  const double v = a.value;
  if (kind == 1) return composed(pow(a.function, 1.5), std::pow(v, 1.5), 1.5 * std::sqrt(v), a);
  if (kind == 2) return composed(-sqrt(a.function), -std::sqrt(v), -0.5 / std::sqrt(v), a);
  if (kind == 3) return composed(a.function * log(a.function), v * std::log(v), 1 + std::log(v), a);
  if (kind == 4) {
    const Atom b = draw_affine(dice, frame, draw_offset(dice, frame));
    const Expression room = v + b.value * b.value - squared(b.function, false);
    return composed(-log(room), -std::log(v), 2 * b.value / v, b);
  }
  return composed(-log(a.function), -std::log(v), -1 / v, a);
}

Atom draw_smooth_atom(Dice& dice, const Frame& frame) {
  if (dice.chance(0.6)) {
    const Atom a = draw_affine(dice, frame, dice.chance(0.2) ? 0 : draw_offset(dice, frame));
    return composed(squared(a.function, dice.chance(0.5)), a.value * a.value, 2 * a.value, a);
  }
  Atom sum = zero_atom(frame);
  for (int k = dice.between(2, 4); k > 0; --k) {
    const Atom a = draw_affine(dice, frame, draw_offset(dice, frame));
    const double value = std::exp(a.value / frame.length);
    sum.add(1, composed(exp(a.function / frame.length), value, value / frame.length, a));
  }
  return composed(log(sum.function), std::log(sum.value), 1 / sum.value, sum);
}

}  // namespace

void Atom::add(double weight, const Atom& other) {
  function += weight * other.function;
  value += weight * other.value;
  for (std::size_t j = 0; j < slope.size(); ++j) slope[j] += weight * other.slope[j];
}

Atom zero_atom(const Frame& frame) { return {{}, 0, Vector(frame.size())}; }

Atom draw_affine(Dice& dice, const Frame& frame, double value) {
  Atom atom = zero_atom(frame);
  for (int k = dice.between(1, 3); k > 0; --k)
    atom.slope[dice.below(frame.size())] = dice.pick({-1, 1}) * dice.pick({1.0, 1.0, 2.0, 3.0, 0.5});
  atom.function = value - dot(atom.slope, frame.point);
  for (int j = 0; j < frame.size(); ++j) atom.function += atom.slope[j] * frame.coordinates[j];
  merge_repeated_terms(atom.function);
  atom.value = value;
  return atom;
}

Atom draw_atom(Dice& dice, const Frame& frame, AtomKind kind) {
  switch (kind) {
    case AtomKind::kink:
      return draw_kink(dice, frame);
    case AtomKind::cone:
      return draw_norm(dice, frame);
    case AtomKind::steep:
      return draw_steep_atom(dice, frame);
    case AtomKind::edge:
      return draw_edge_atom(dice, frame);
    case AtomKind::smooth:
      break;
  }
  return draw_smooth_atom(dice, frame);
}

Expression squared(const Expression& affine, bool multiplied_out) {
  return multiplied_out ? square(affine) : make_node(Operation::power, affine, 2);
}

}  // namespace bw::stress
