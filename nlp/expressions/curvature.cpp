#include "nlp/expressions/curvature.hpp"

#include <cmath>

#include "nlp/expressions/composition.hpp"

namespace bw::nlp {
namespace {

constexpr double most_quadratic_terms = 2e6;
constexpr std::size_t most_factors = 500;

Curvature plus(const Curvature& a, const Curvature& b) {
  return {a.convex && b.convex, a.concave && b.concave, a.range + b.range, a.log_convex && b.log_convex,
          a.sum_of_squares && b.sum_of_squares};
}

// Both describe one function.
void combine(Curvature& known, const Curvature& more) {
  known.convex = known.convex || more.convex;
  known.concave = known.concave || more.concave;
}

bool same_linear(const Expression& a, const Expression& b) {
  return a.constant == b.constant && proportion(a, b) == 1;
}

// The term of an expression that is a multiple of one node.
const NonlinearTerm* sole_term(const Expression& sum) {
  const bool sole =
      sum.constant == 0 && sum.linear.empty() && sum.quadratic.empty() && sum.nonlinear.size() == 1;
  return sole ? sum.nonlinear.data() : nullptr;
}

}  // namespace

Curvature CurvatureAnalysis::operator()(const Expression& expression) {
  compute_bottom_up(expression, facts_, [&](const ExpressionNode& node) { return of_node(node); });
  return of_sum(expression);
}

Interval CurvatureAnalysis::range(const Expression& expression) {
  compute_bottom_up(expression, facts_, [&](const ExpressionNode& node) { return of_node(node); });
  return term_by_term(expression).range;
}

std::optional<CurvatureAnalysis::PowerProduct> CurvatureAnalysis::as_power_product(
    const Expression& expression) {
  const std::optional<Monomial> monomial = as_monomial(expression, (*this)(expression));
  if (!monomial) return std::nullopt;
  PowerProduct product{monomial->coefficient};
  for (const Factor& factor : monomial->factors) {
    if (factor.variable < 0) return std::nullopt;
    product.powers.emplace_back(factor.variable, factor.exponent);
  }
  return product;
}

Curvature CurvatureAnalysis::term_by_term(const Expression& sum) const {
  Curvature total{true, true, {sum.constant, sum.constant}, sum.constant >= 0, sum.constant >= 0};
  const bool plain = divisor_ == nullptr;
  for (const auto& [variable, coefficient] : sum.linear) {
    total = plus(total, {plain, plain, coefficient * box_[variable]});
  }
  for (const auto& [first, second, coefficient] : sum.quadratic) {
    const Curvature term = first == second ? raised({plain, plain, box_[first]}, 2)
                                           : Curvature{.range = box_[first] * box_[second]};
    total = plus(total, scaled(coefficient, term));
  }
  for (const auto& [node, coefficient] : sum.nonlinear) {
    total = plus(total, scaled(coefficient, facts_.at(node.get()).curvature));
  }
  return total;
}

Curvature CurvatureAnalysis::of_sum(const Expression& sum) {
  Curvature total = term_by_term(sum);
  if (divisor_ == nullptr && !total.convex && !total.concave &&
      sum.quadratic.size() + sum.nonlinear.size() > 1) {
    combine(total, of_quadratic_part(sum));
  }
  return total;
}

// Judges the quadratic terms together and the others one by one.
Curvature CurvatureAnalysis::of_quadratic_part(const Expression& sum) {
  Curvature others{true, true};
  Expression quadratic;
  quadratic.quadratic = sum.quadratic;
  for (const NonlinearTerm& term : sum.nonlinear) {
    if (polynomials_.shape(alone(term)).degree <= 2) {
      quadratic.nonlinear.push_back(term);
    } else {
      others = plus(others, scaled(term.coefficient, facts_.at(term.node.get()).curvature));
    }
  }
  if ((!others.convex && !others.concave) || polynomials_.shape(quadratic).terms > most_quadratic_terms)
    return {};
  quadratic = polynomials_.multiplied_out(quadratic);
  return {others.convex && is_semidefinite(quadratic, false),
          others.concave && is_semidefinite(-quadratic, false)};
}

bool CurvatureAnalysis::is_sum_of_squares(const Expression& sum, const Curvature& known) {
  if (known.sum_of_squares) return true;
  if (divisor_ != nullptr || !known.convex) return false;
  const Polynomials::Shape shape = polynomials_.shape(sum);
  return shape.degree == 2 && shape.terms <= most_quadratic_terms &&
         is_semidefinite(polynomials_.multiplied_out(sum), true);
}

CurvatureAnalysis::Facts CurvatureAnalysis::of_node(const ExpressionNode& node) {
  const std::vector<Expression>& arguments = node.arguments;
  const Curvature a = of_sum(arguments[0]);
  const Curvature b = arguments.size() > 1 ? of_sum(arguments[1]) : Curvature{};
  const bool fixed_power = node.operation == Operation::power && is_constant(arguments[1]);
  Curvature result;
  if (node.operation == Operation::sqrt || fixed_power) {
    const double exponent = fixed_power ? arguments[1].constant : 0.5;
    result = raised(a, exponent);
    if (exponent >= 0.5 && !result.convex) result.convex = is_sum_of_squares(arguments[0], a);
  } else if (node.operation == Operation::power) {
    const double base = arguments[0].constant;
    if (is_constant(arguments[0]) && base > 0) result = composed(Operation::exp, scaled(std::log(base), b));
  } else if (node.operation == Operation::product) {
    result = of_product(arguments[0], arguments[1], a, b);
  } else if (node.operation == Operation::quotient) {
    result = of_quotient(arguments[0], arguments[1], a, b);
  } else if (node.operation == Operation::max) {
    result = {a.convex && b.convex,
              false,
              {std::max(a.range.lower, b.range.lower), std::max(a.range.upper, b.range.upper)}};
  } else if (node.operation == Operation::min) {
    result = {false,
              a.concave && b.concave,
              {std::min(a.range.lower, b.range.lower), std::min(a.range.upper, b.range.upper)}};
  } else if (arguments.size() == 1) {
    result = composed(node.operation, a);
  }
  std::optional<Monomial> monomial = monomial_of_node(node, a, b);
  if (monomial) combine(result, of_monomial(*monomial));
  return {result, std::move(monomial)};
}

Curvature CurvatureAnalysis::of_product(const Expression& left, const Expression& right, const Curvature& a,
                                        const Curvature& b) {
  Curvature result{.range = a.range * b.range};
  if (divisor_ != nullptr) return result;
  if (const double factor = proportion(left, right); factor != 0) {
    if (left.constant == factor * right.constant) return scaled(factor, raised(b, 2));
    return {factor > 0, factor < 0, result.range};
  }
  const auto try_scale = [&](const Expression& t, const Interval& range, const Expression& other) {
    if (!t.is_linear()) return;
    const NonlinearTerm* term = sole_term(other);
    if (term != nullptr && term->node->operation == Operation::log) {
      const Expression& inner = term->node->arguments[0];
      const double factor = proportion(t, inner);
      if (factor != 0 && t.constant == factor * inner.constant) {
        combine(result, scaled(factor * term->coefficient, {true, false}));
      }
    }
    if (range.nonnegative()) combine(result, of_perspective(t, other));
  };
  try_scale(left, a.range, right);
  try_scale(right, b.range, left);
  return result;
}

Curvature CurvatureAnalysis::of_perspective(const Expression& scale, const Expression& scaled) {
  // The inner analysis walks all of `scaled` again; a deep chain of products must not do so at each level.
  if (!scaled.linear.empty() || !scaled.quadratic.empty()) return {};
  const auto has_shape = [&](const NonlinearTerm& term) {
    const Curvature& known = facts_.at(term.node.get()).curvature;
    return term.node->operation != Operation::product || known.convex || known.concave;
  };
  if (!std::ranges::all_of(scaled.nonlinear, has_shape)) return {};
  CurvatureAnalysis inner(box_);
  inner.divisor_ = &scale;
  return inner(scaled);
}

Curvature CurvatureAnalysis::of_quotient(const Expression& top, const Expression& bottom, const Curvature& a,
                                         const Curvature& b) {
  Curvature result{.range = a.range * reciprocal(b.range)};
  if (divisor_ != nullptr && top.is_linear() && same_linear(bottom, *divisor_))
    return {true, true, result.range};
  if (is_constant(top)) return scaled(top.constant, raised(b, -1));
  if (const double factor = proportion(top, bottom); factor != 0) {
    combine(result, scaled(top.constant - factor * bottom.constant, raised(b, -1)));
  } else if (b.concave && b.range.nonnegative()) {
    result.convex = is_sum_of_squares(top, a);
    result.concave = a.concave && a.range.nonpositive() && is_sum_of_squares(-top, of_sum(-top));
  }
  return result;
}

std::optional<CurvatureAnalysis::Monomial> CurvatureAnalysis::as_monomial(const Expression& sum,
                                                                          const Curvature& known) const {
  if (is_constant(sum)) return Monomial{sum.constant};
  if (const NonlinearTerm* term = sole_term(sum)) {
    if (std::optional<Monomial> monomial = facts_.at(term->node.get()).monomial) {
      monomial->coefficient *= term->coefficient;
      return monomial;
    }
  }
  if (sum.constant == 0 && sum.nonlinear.empty() && sum.linear.size() + sum.quadratic.size() == 1 &&
      divisor_ == nullptr) {
    const auto factor = [&](int j) { return Factor{j, {true, true, box_[j]}, 1}; };
    const Monomial monomial =
        sum.linear.empty() ? Monomial{sum.quadratic[0].coefficient,
                                      {factor(sum.quadratic[0].first), factor(sum.quadratic[0].second)}}
                           : Monomial{sum.linear[0].coefficient, {factor(sum.linear[0].variable)}};
    if (std::ranges::all_of(monomial.factors, [](const Factor& f) { return f.base.range.nonnegative(); }))
      return monomial;
  }
  if (known.range.nonnegative() && (known.convex || known.concave)) return Monomial{1, {{-1, known, 1}}};
  return std::nullopt;
}

std::optional<CurvatureAnalysis::Monomial> CurvatureAnalysis::monomial_of_node(const ExpressionNode& node,
                                                                               const Curvature& a,
                                                                               const Curvature& b) const {
  Monomial result;
  const auto multiply = [&](const Expression& argument, const Curvature& known, double exponent) {
    const std::optional<Monomial> part = as_monomial(argument, known);
    if (!part) return false;
    result.coefficient *= std::pow(part->coefficient, exponent);
    for (const Factor& factor : part->factors) {
      const auto same = std::ranges::find(result.factors, factor.variable, &Factor::variable);
      if (factor.variable >= 0 && same != result.factors.end()) {
        same->exponent += exponent * factor.exponent;
      } else {
        result.factors.push_back({factor.variable, factor.base, exponent * factor.exponent});
      }
    }
    return std::isfinite(result.coefficient) && result.factors.size() <= most_factors;
  };
  const std::vector<Expression>& arguments = node.arguments;
  bool found = false;
  if (node.operation == Operation::product || node.operation == Operation::quotient) {
    found = multiply(arguments[0], a, 1) &&
            multiply(arguments[1], b, node.operation == Operation::product ? 1 : -1);
  } else if (node.operation == Operation::sqrt) {
    found = multiply(arguments[0], a, 0.5);
  } else if (node.operation == Operation::power && is_constant(arguments[1])) {
    found = multiply(arguments[0], a, arguments[1].constant);
  }
  return found ? std::optional(std::move(result)) : std::nullopt;
}

Curvature CurvatureAnalysis::of_monomial(const Monomial& monomial) {
  int positive = 0;
  double degree = 0;
  bool convex = true;
  bool concave = true;
  for (const auto& [variable, base, exponent] : monomial.factors) {
    if (exponent == 0) continue;
    positive += exponent > 0 ? 1 : 0;
    degree += exponent;
    convex = convex && (exponent > 0 ? base.convex : base.concave);
    concave = concave && exponent > 0 && base.concave;
  }
  constexpr double rounding = 1e-14;  // Thirds should add up to one.
  return scaled(monomial.coefficient, {convex && (positive == 0 || (positive == 1 && degree >= 1 - rounding)),
                                       concave && degree <= 1 + rounding});
}

}  // namespace bw::nlp
