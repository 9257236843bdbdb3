#include "nlp/expressions/monotonicity.hpp"

#include <cmath>

namespace bw::nlp {
namespace {

constexpr Pressure both_ways{true, true};

// On the argument of a function whose slope has the sign of this range.
Pressure with_sign_of(Interval slope, Pressure pressure) {
  if (slope.nonnegative()) return pressure;
  return slope.nonpositive() ? pressure.through(-1) : both_ways;
}

// A function that is only defined from zero on pushes its argument up, if that can be negative.
Pressure with_domain(Interval argument, Pressure pressure) {
  return {pressure.down, pressure.up || !argument.nonnegative()};
}

Pressure on_base(Interval base, double exponent, Pressure pressure) {
  if (exponent != std::round(exponent)) return with_domain(base, pressure.through(exponent));
  if (std::fmod(exponent, 2) == 0) return with_sign_of(base, pressure.through(exponent));
  const bool passes_pole = exponent < 0 && !base.nonnegative() && !base.nonpositive();
  return passes_pole ? both_ways : pressure.through(exponent);
}

}  // namespace

std::array<Pressure, 3> pressures_on_arguments(const ExpressionNode& node, Pressure pressure,
                                               CurvatureAnalysis& analysis) {
  using enum Operation;
  const std::vector<Expression>& arguments = node.arguments;
  const auto range = [&](int k) { return analysis.range(arguments[k]); };
  switch (node.operation) {
    case identity:
    case exp:
    case sinh:
    case atan:
    case tanh:
    case asinh:
    case min:
    case max:
      return {pressure, pressure};
    case sqrt:
    case log:
    case log10:
      return {with_domain(range(0), pressure)};
    case abs:
    case cosh:
      return {with_sign_of(range(0), pressure)};
    case product:
      return {with_sign_of(range(1), pressure), with_sign_of(range(0), pressure)};
    case quotient:
      return {with_sign_of(range(1), pressure), on_base(range(1), -1, with_sign_of(range(0), pressure))};
    case power:
      if (is_constant(arguments[1])) return {on_base(range(0), arguments[1].constant, pressure)};
      if (is_constant(arguments[0]) && arguments[0].constant > 0)
        return {both_ways, pressure.through(arguments[0].constant - 1)};
      break;
    default:
      break;
  }
  return {both_ways, both_ways, both_ways};
}

std::vector<const ExpressionNode*> nodes_top_down(std::span<const Expression* const> roots) {
  std::vector<const ExpressionNode*> order;
  std::unordered_map<const ExpressionNode*, bool> seen;
  for (const Expression* root : roots) {
    compute_bottom_up(*root, seen, [&](const ExpressionNode& node) {
      order.push_back(&node);
      return true;
    });
  }
  std::ranges::reverse(order);
  return order;
}

}  // namespace bw::nlp
