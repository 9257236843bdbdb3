#include "core/expression_node.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/floating_point.hpp"
#include "core/numerics.hpp"
#include "core/ownership.hpp"

namespace bw {
namespace {

void include(Footprint& whole, const Footprint& part) {
  whole.lowest = std::min(whole.lowest, part.lowest);
  whole.highest = std::max(whole.highest, part.highest);
  whole.finite = whole.finite && part.finite;
}

Expression scaled(Expression expression, double factor) {
  expression *= factor;
  return expression;
}

// Sorts by key, adds up terms with equal keys and drops zeros.
template <class Term, class Key>
void merge_terms(std::vector<Term>& terms, Key key) {
  if (!std::ranges::is_sorted(terms, {}, key)) std::ranges::stable_sort(terms, {}, key);
  std::size_t kept = 0;
  for (const Term& term : terms) {
    if (kept > 0 && key(terms[kept - 1]) == key(term)) {
      terms[kept - 1].coefficient += term.coefficient;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
  std::erase_if(terms, [](const Term& term) { return term.coefficient == 0; });
}

}  // namespace

void merge_repeated_terms(Expression& expression) {
  for (QuadraticTerm& term : expression.quadratic) {
    if (term.first > term.second) std::swap(term.first, term.second);
  }
  merge_terms(expression.linear, [](const LinearTerm& term) { return term.variable; });
  merge_terms(expression.quadratic,
              [](const QuadraticTerm& term) { return std::pair(term.first, term.second); });
}

Footprint footprint(const Expression& expression) {
  Footprint used{.finite = std::isfinite(expression.constant)};
  for (const auto& [variable, coefficient] : expression.linear) {
    include(used, {variable, variable, std::isfinite(coefficient)});
  }
  for (const auto& [first, second, coefficient] : expression.quadratic) {
    include(used, {std::min(first, second), std::max(first, second), std::isfinite(coefficient)});
  }
  for (const auto& [node, coefficient] : expression.nonlinear) {
    if (!node) throw Error("a nonlinear term is empty");
    include(used, node->used);
    used.finite = used.finite && std::isfinite(coefficient);
  }
  return used;
}

ExpressionNode::ExpressionNode(Operation applied, std::vector<Expression> operands)
    : operation(applied), arguments(std::move(operands)) {
  for (const Expression& argument : arguments) include(used, footprint(argument));
}

// A node that dies with us first lends us its children, so that its own destructor frees none of them.
ExpressionNode::~ExpressionNode() try {
  std::vector<std::shared_ptr<const ExpressionNode>> held;
  for (Expression& argument : arguments) {
    for (NonlinearTerm& term : argument.nonlinear) {
      if (term.node.use_count() == 1) held.push_back(std::move(term.node));
      term.node.reset();
    }
  }
  while (!held.empty()) {
    const std::shared_ptr<const ExpressionNode> node = std::move(held.back());
    held.pop_back();
    if (node.use_count() > 1) continue;
    for (const Expression& argument : node->arguments) {
      for (const NonlinearTerm& term : argument.nonlinear) held.push_back(term.node);
    }
  }
} catch (const std::bad_alloc&) {
  return;  // What was left has been freed by recursion.
}

double operate(Operation operation, double a, double b, double c) {
  const double value = operate_in_the_limit(operation, a, b, c);
  return std::isfinite(value) ? value : std::nan("");
}

double operate_in_the_limit(Operation operation, double a, double b, double c) {
  if (std::isnan(a) || (std::isnan(b) && operation != Operation::if_else)) return a + b;
  switch (operation) {
    case Operation::identity:
      return a;
    case Operation::sqrt:
      return std::sqrt(a);
    case Operation::exp:
      return std::exp(a);
    case Operation::log:
      return std::log(a);
    case Operation::log10:
      return std::log10(a);
    case Operation::sin:
      return std::sin(a);
    case Operation::cos:
      return std::cos(a);
    case Operation::tan:
      return std::tan(a);
    case Operation::asin:
      return std::asin(a);
    case Operation::acos:
      return std::acos(a);
    case Operation::atan:
      return std::atan(a);
    case Operation::sinh:
      return std::sinh(a);
    case Operation::cosh:
      return std::cosh(a);
    case Operation::tanh:
      return std::tanh(a);
    case Operation::asinh:
      return std::asinh(a);
    case Operation::acosh:
      return std::acosh(a);
    case Operation::atanh:
      return std::atanh(a);
    case Operation::abs:
      return std::abs(a);
    case Operation::floor:
      return std::floor(a);
    case Operation::ceil:
      return std::ceil(a);
    case Operation::truncate:
      return std::trunc(a);
    case Operation::product:
      return a * b;
    case Operation::quotient:
      return a / b;
    case Operation::power:
      return b == 2 ? a * a : std::pow(a, b);
    case Operation::atan2:
      return std::atan2(a, b);
    case Operation::min:
      return std::min(a, b);
    case Operation::max:
      return std::max(a, b);
    case Operation::remainder:
      return std::fmod(a, b);
    case Operation::less:
      return a < b ? 1 : 0;
    case Operation::less_equal:
      return a <= b ? 1 : 0;
    case Operation::equal:
      return a == b ? 1 : 0;
    case Operation::if_else:
      break;
  }
  return a != 0 ? b : c;
}

Expression make_node(Operation operation, std::vector<Expression> arguments) {
  const NoTraps no_traps;
  if (std::ranges::all_of(arguments, is_constant)) {
    arguments.resize(3);
    return operate(operation, arguments[0].constant, arguments[1].constant, arguments[2].constant);
  }
  if (is_constant(arguments[0])) {
    const double first = arguments[0].constant;
    if (operation == Operation::product) return scaled(std::move(arguments[1]), first);
    if (operation == Operation::if_else) return std::move(arguments[first != 0 ? 1 : 2]);
  }
  if (arguments.size() == 2 && is_constant(arguments[1])) {
    const double second = arguments[1].constant;
    if (operation == Operation::product) return scaled(std::move(arguments[0]), second);
    if (operation == Operation::quotient) return scaled(std::move(arguments[0]), 1 / second);
    if (operation == Operation::power && second == 1) return std::move(arguments[0]);
    if (operation == Operation::power && second == 0) return 1;
  }
  Expression term;
  for (Expression& argument : arguments) merge_makers(term.makers, std::exchange(argument.makers, {}));
  term.nonlinear.push_back({std::make_shared<ExpressionNode>(operation, std::move(arguments)), 1});
  return term;
}

Expression make_node(Operation operation, Expression argument) {
  std::vector<Expression> arguments(1);
  arguments[0] = std::move(argument);
  return make_node(operation, std::move(arguments));
}

Expression make_node(Operation operation, Expression first, Expression second) {
  std::vector<Expression> arguments(2);
  arguments[0] = std::move(first);
  arguments[1] = std::move(second);
  return make_node(operation, std::move(arguments));
}

PointEvaluator::Evaluation PointEvaluator::evaluate(const Expression& expression) {
  compute_bottom_up(expression, values_, [&](const ExpressionNode& node) {
    std::array<double, 3> operands{};
    const auto [first, largest_term] = add_up(node.arguments[0]);
    for (std::size_t k = 1; k < node.arguments.size(); ++k) operands[k] = add_up(node.arguments[k]).value;
    const double value = operate(node.operation, first, operands[1], operands[2]);
    // At the apex of a norm that was multiplied out, even the root of positive noise is far from zero.
    const bool is_noise = forgives_noise(node.operation) &&
                          std::abs(first) < cancellation_noise * largest_term &&
                          (std::isnan(value) || !node.arguments[0].quadratic.empty());
    return is_noise ? operate(node.operation, 0, operands[1]) : value;
  });
  return add_up(expression);
}

PointEvaluator::Evaluation PointEvaluator::add_up(const Expression& expression) const {
  CompensatedSum sum(expression.constant);
  double largest = 0;
  const auto add = [&](double term) {
    sum += term;
    largest = std::max(largest, std::abs(term));
  };
  for (const LinearTerm& term : expression.linear) add(term.coefficient * point_[term.variable]);
  for (const QuadraticTerm& term : expression.quadratic) {
    add(term.coefficient * point_[term.first] * point_[term.second]);
  }
  for (const NonlinearTerm& term : expression.nonlinear) add(term.coefficient * values_.at(term.node.get()));
  return {sum.value(), largest};
}

}  // namespace bw
