#include "nlp/expressions/partials.hpp"

#include <cmath>
#include <numbers>

namespace bw::nlp {
namespace {

Partials unary(double first, double second) { return {{first, 0, 0}, {second, 0, 0}}; }

// The inverse sines and cosines have f′ = ±r^(−½) with r quadratic in a, so f″ = −½ r′ f′ / r.
Partials inverse_root(double sign, double r, double half_slope) {
  const double first = sign / std::sqrt(r);
  return unary(first, -half_slope * first / r);
}

Partials of_power(double a, double b, double value) {
  const double lowered = b == 2 ? a : std::pow(a, b - 1);
  const double twice_lowered = b == 2 ? 1 : b == 1 ? 0 : std::pow(a, b - 2);
  // With a = 0 and b > 0 the logarithm only meets factors that vanish faster than it grows.
  const double logarithm = a > 0 ? std::log(a) : a == 0 ? 0 : std::nan("");
  return {{b * lowered, value * logarithm, 0},
          {b * (b - 1) * twice_lowered, lowered * (1 + b * logarithm), value * logarithm * logarithm}};
}

Partials angle(double a, double b) {
  const double r = a * a + b * b;
  return {{b / r, -a / r, 0}, {-2 * a * b / (r * r), (a * a - b * b) / (r * r), 2 * a * b / (r * r)}};
}

Partials choice(int argument) {
  Partials chosen;
  chosen.first[argument] = 1;
  return chosen;
}

}  // namespace

Partials partials(Operation operation, double a, double b, double value) {
  using enum Operation;
  switch (operation) {
    case identity:
      return unary(1, 0);
    case sqrt:
      return unary(0.5 / value, -0.25 / (a * value));
    case exp:
      return unary(value, value);
    case log:
      return unary(1 / a, -1 / (a * a));
    case log10:
      return unary(std::numbers::log10e / a, -std::numbers::log10e / (a * a));
    case sin:
      return unary(std::cos(a), -value);
    case cos:
      return unary(-std::sin(a), -value);
    case tan:
      return unary(1 + value * value, 2 * value * (1 + value * value));
    case asin:
      return inverse_root(1, 1 - a * a, -a);
    case acos:
      return inverse_root(-1, 1 - a * a, -a);
    case atan:
      return unary(1 / (1 + a * a), -2 * a / ((1 + a * a) * (1 + a * a)));
    case sinh:
      return unary(std::cosh(a), value);
    case cosh:
      return unary(std::sinh(a), value);
    case tanh:
      return unary(1 - value * value, -2 * value * (1 - value * value));
    case asinh:
      return inverse_root(1, a * a + 1, a);
    case acosh:
      return inverse_root(1, a * a - 1, a);
    case atanh:
      return unary(1 / (1 - a * a), 2 * a / ((1 - a * a) * (1 - a * a)));
    case abs:
      return unary(a > 0 ? 1 : a < 0 ? -1 : 0, 0);
    case product:
      return {{b, a, 0}, {0, 1, 0}};
    case quotient:
      return {{1 / b, -value / b, 0}, {0, -1 / (b * b), 2 * value / (b * b)}};
    case power:
      return of_power(a, b, value);
    case atan2:
      return angle(a, b);
    case min:
      return choice(a <= b ? 0 : 1);
    case max:
      return choice(a >= b ? 0 : 1);
    case remainder:
      return {{1, -std::trunc(a / b), 0}, {}};
    case if_else:
      return choice(a != 0 ? 1 : 2);
    default:
      return {};  // Piecewise constant.
  }
}

bool ignores_operands(Operation operation) {
  using enum Operation;
  return (operation >= floor && operation <= truncate) || operation >= min;
}

std::array<bool, 3> has_curvature(Operation operation) {
  using enum Operation;
  if (operation == product) return {false, true, false};
  if (operation == quotient) return {false, true, true};
  if (operation == power || operation == atan2) return {true, true, true};
  return {operation > identity && operation < abs, false, false};
}

}  // namespace bw::nlp
