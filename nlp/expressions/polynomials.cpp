#include "nlp/expressions/polynomials.hpp"

#include <algorithm>
#include <cmath>

namespace bw::nlp {

bool is_square(const ExpressionNode& node) {
  return node.operation == Operation::power && is_constant(node.arguments[1]) &&
         node.arguments[1].constant == 2;
}

Expression merged(Expression expression) {
  merge_repeated_terms(expression);
  return expression;
}

Expression alone(const NonlinearTerm& term) {
  Expression expression;
  expression.nonlinear = {term};
  return expression;
}

Expression flattened(Expression sum) {
  std::vector<NonlinearTerm> pending = std::move(sum.nonlinear);
  sum.nonlinear.clear();
  for (int opened = 0; !pending.empty();) {
    const NonlinearTerm term = std::move(pending.back());
    pending.pop_back();
    if (term.node->operation != Operation::identity || ++opened > 1000) {
      sum.nonlinear.push_back(term);
      continue;
    }
    Expression inner = term.coefficient * term.node->arguments[0];
    pending.insert(pending.end(), inner.nonlinear.begin(), inner.nonlinear.end());
    inner.nonlinear.clear();
    sum += inner;
  }
  return merged(std::move(sum));
}

double proportion(const Expression& left, const Expression& right) {
  if (!left.is_linear() || !right.is_linear()) return 0;
  const std::vector<LinearTerm> a = merged(left).linear;
  const std::vector<LinearTerm> b = merged(right).linear;
  if (a.empty() || a.size() != b.size()) return 0;
  const double factor = a[0].coefficient / b[0].coefficient;
  const auto matches = [&](const LinearTerm& s, const LinearTerm& t) {
    return s.variable == t.variable &&
           std::abs(s.coefficient - factor * t.coefficient) <= 1e-15 * std::abs(s.coefficient);
  };
  return std::ranges::equal(a, b, matches) ? factor : 0;
}

Polynomials::Shape Polynomials::shape(const Expression& expression) {
  compute_bottom_up(expression, shapes_, [&](const ExpressionNode& node) { return shape_of_node(node); });
  return shape_of_sum(expression);
}

Polynomials::Shape Polynomials::shape_of_sum(const Expression& sum) const {
  Shape total{!sum.quadratic.empty() ? 2
              : !sum.linear.empty()  ? 1
                                     : 0,
              static_cast<double>(1 + sum.linear.size() + sum.quadratic.size())};
  for (const NonlinearTerm& term : sum.nonlinear) {
    const Shape& part = shapes_.at(term.node.get());
    total = {std::max(total.degree, part.degree), total.terms + part.terms};
  }
  return total;
}

Polynomials::Shape Polynomials::shape_of_node(const ExpressionNode& node) const {
  if (node.operation == Operation::identity) return shape_of_sum(node.arguments[0]);
  if (node.operation != Operation::product && !is_square(node)) return {3, 1};
  const Shape a = shape_of_sum(node.arguments[0]);
  const Shape b = is_square(node) ? a : shape_of_sum(node.arguments[1]);
  return {std::min(a.degree + b.degree, 3), a.terms * b.terms};
}

Expression Polynomials::multiplied_out(const Expression& expression) {
  compute_bottom_up(expression, expansions_, [&](const ExpressionNode& node) {
    Expression a = merged(substituted(node.arguments[0]));
    if (node.operation == Operation::identity) return a;
    return merged(is_square(node) ? a * a : a * merged(substituted(node.arguments[1])));
  });
  return merged(substituted(expression));
}

Expression Polynomials::substituted(const Expression& sum) const {
  Expression total(sum.constant);
  total.linear = sum.linear;
  total.quadratic = sum.quadratic;
  for (const auto& [node, coefficient] : sum.nonlinear) total += coefficient * expansions_.at(node.get());
  return total;
}

}  // namespace bw::nlp
