#include "branchwork/expression.hpp"

#include <fmt/core.h>

#include "core/expression_node.hpp"
#include "core/floating_point.hpp"
#include "core/ownership.hpp"

namespace bw {

Expression& Expression::operator+=(const Expression& other) {
  if (this == &other) return *this *= 2;
  const NoTraps no_traps;
  merge_makers(makers, other.makers);
  constant += other.constant;
  linear.insert(linear.end(), other.linear.begin(), other.linear.end());
  quadratic.insert(quadratic.end(), other.quadratic.begin(), other.quadratic.end());
  nonlinear.insert(nonlinear.end(), other.nonlinear.begin(), other.nonlinear.end());
  return *this;
}

Expression& Expression::operator-=(const Expression& other) { return *this += -other; }

Expression& Expression::operator*=(double factor) {
  const NoTraps no_traps;
  constant *= factor;
  for (LinearTerm& term : linear) term.coefficient *= factor;
  for (QuadraticTerm& term : quadratic) term.coefficient *= factor;
  for (NonlinearTerm& term : nonlinear) term.coefficient *= factor;
  return *this;
}

Expression operator+(Expression left, const Expression& right) { return std::move(left += right); }
Expression operator-(Expression left, const Expression& right) { return std::move(left -= right); }
Expression operator-(Expression operand) { return std::move(operand *= -1); }

Expression operator*(const Expression& left, const Expression& right) {
  if (is_constant(left)) return std::move(Expression(right) *= left.constant);
  if (is_constant(right)) return std::move(Expression(left) *= right.constant);
  if (!left.is_linear() || !right.is_linear()) return make_node(Operation::product, left, right);
  const NoTraps no_traps;
  Expression product(left.constant * right.constant);
  product.makers = left.makers;
  merge_makers(product.makers, right.makers);
  for (const LinearTerm& a : left.linear) {
    if (right.constant != 0) product.linear.push_back({a.variable, a.coefficient * right.constant});
    for (const LinearTerm& b : right.linear) {
      product.quadratic.push_back({a.variable, b.variable, a.coefficient * b.coefficient});
    }
  }
  if (left.constant == 0) return product;
  for (const LinearTerm& b : right.linear)
    product.linear.push_back({b.variable, b.coefficient * left.constant});
  return product;
}

Expression operator/(const Expression& numerator, const Expression& denominator) {
  return make_node(Operation::quotient, numerator, denominator);
}

Expression pow(const Expression& base, const Expression& exponent) {
  if (is_constant(exponent) && exponent.constant == 2) return square(base);
  return make_node(Operation::power, base, exponent);
}

Expression square(const Expression& operand) {
  return operand.is_linear() ? operand * operand : make_node(Operation::power, operand, 2);
}

Expression sqrt(Expression operand) { return make_node(Operation::sqrt, std::move(operand)); }
Expression exp(Expression operand) { return make_node(Operation::exp, std::move(operand)); }
Expression log(Expression operand) { return make_node(Operation::log, std::move(operand)); }
Expression log10(Expression operand) { return make_node(Operation::log10, std::move(operand)); }
Expression sin(Expression operand) { return make_node(Operation::sin, std::move(operand)); }
Expression cos(Expression operand) { return make_node(Operation::cos, std::move(operand)); }
Expression tan(Expression operand) { return make_node(Operation::tan, std::move(operand)); }
Expression asin(Expression operand) { return make_node(Operation::asin, std::move(operand)); }
Expression acos(Expression operand) { return make_node(Operation::acos, std::move(operand)); }
Expression atan(Expression operand) { return make_node(Operation::atan, std::move(operand)); }
Expression sinh(Expression operand) { return make_node(Operation::sinh, std::move(operand)); }
Expression cosh(Expression operand) { return make_node(Operation::cosh, std::move(operand)); }
Expression tanh(Expression operand) { return make_node(Operation::tanh, std::move(operand)); }
Expression asinh(Expression operand) { return make_node(Operation::asinh, std::move(operand)); }
Expression acosh(Expression operand) { return make_node(Operation::acosh, std::move(operand)); }
Expression atanh(Expression operand) { return make_node(Operation::atanh, std::move(operand)); }
Expression abs(Expression operand) { return make_node(Operation::abs, std::move(operand)); }

Expression atan2(Expression y, Expression x) {
  return make_node(Operation::atan2, std::move(y), std::move(x));
}
Expression min(Expression first, Expression second) {
  return make_node(Operation::min, std::move(first), std::move(second));
}
Expression max(Expression first, Expression second) {
  return make_node(Operation::max, std::move(first), std::move(second));
}

double value_at(const Expression& expression, std::span<const double> point) {
  const NoTraps no_traps;
  const Footprint used = footprint(expression);
  if (used.lowest < 0 || used.highest >= std::ssize(point)) {
    throw Error(fmt::format("the point has {} values, but the expression uses variable {}", point.size(),
                            used.lowest < 0 ? used.lowest : used.highest));
  }
  return PointEvaluator(point).evaluate(expression).value;
}

}  // namespace bw
