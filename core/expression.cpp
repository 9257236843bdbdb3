#include "branchwork/expression.hpp"

namespace bw {

Expression& Expression::operator+=(const Expression& other) {
  if (this == &other) return *this *= 2;
  constant += other.constant;
  linear.insert(linear.end(), other.linear.begin(), other.linear.end());
  quadratic.insert(quadratic.end(), other.quadratic.begin(), other.quadratic.end());
  nonlinear.insert(nonlinear.end(), other.nonlinear.begin(), other.nonlinear.end());
  return *this;
}

Expression& Expression::operator-=(const Expression& other) { return *this += -other; }

Expression& Expression::operator*=(double factor) {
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
  if (left.is_linear() && left.linear.empty()) return std::move(Expression(right) *= left.constant);
  if (right.is_linear() && right.linear.empty()) return std::move(Expression(left) *= right.constant);
  if (!left.is_linear() || !right.is_linear()) throw Error("a product has a degree above two");
  Expression product(left.constant * right.constant);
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

}  // namespace bw
