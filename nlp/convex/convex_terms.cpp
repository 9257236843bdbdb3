#include "nlp/convex/convex_terms.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "nlp/expressions/partials.hpp"
#include "nlp/expressions/squares.hpp"

namespace bw::nlp {
namespace {

constexpr double most_multiplied_terms = 2e6;

// A block of several variables goes in as squares if it can be factorised, and else whole.
void add_quadratic_form(std::span<const QuadraticTerm> form, std::vector<Expression>& terms) {
  for (const Expression& block : independent_blocks(form)) {
    const std::optional<std::vector<Square>> squares =
        block.quadratic.size() > 1 ? factorise(block) : std::nullopt;
    if (!squares) {
      terms.push_back(block);
      continue;
    }
    for (const auto& [weight, base, pivot] : *squares)
      terms.push_back(weight * make_node(Operation::power, base, 2));
  }
}

// Σ p log x for a product of several powers whose exponents all have this sign.
std::optional<Expression> sum_of_logarithms(const CurvatureAnalysis::PowerProduct& product, double sign) {
  Expression sum;
  for (const auto& [variable, exponent] : product.powers) {
    if (sign * exponent <= 0) return std::nullopt;
    sum += exponent * log(Variable{variable});
  }
  return product.powers.size() > 2 ? std::optional(std::move(sum)) : std::nullopt;
}

}  // namespace

ConvexSum split_convex(const Expression& function, std::span<const Interval> box, bool split) {
  const Expression whole = flattened(function);
  CurvatureAnalysis curvature(box);
  Polynomials polynomials;
  const auto is_convex = [&](const NonlinearTerm& term) { return curvature(alone(term)).convex; };

  // Products that are only convex together have to be multiplied out first.
  Expression quadratic = whole;
  quadratic.nonlinear.clear();
  Expression form;
  form.quadratic = whole.quadratic;
  const bool term_by_term = std::ranges::all_of(whole.nonlinear, is_convex) && curvature(form).convex;
  ConvexSum sum;
  for (const NonlinearTerm& term : whole.nonlinear) {
    const Polynomials::Shape shape = polynomials.shape(alone(term));
    if (!term_by_term && shape.degree <= 2 && shape.terms <= most_multiplied_terms) {
      quadratic += polynomials.multiplied_out(alone(term));
    } else {
      sum.terms.push_back(alone(term));
      split = split && is_convex(term);
    }
  }
  sum.linear = merged(std::move(quadratic));
  form.quadratic = std::exchange(sum.linear.quadratic, {});
  if (split && curvature(form).convex) {
    add_quadratic_form(form.quadratic, sum.terms);
    return sum;
  }
  for (const Expression& term : sum.terms) form += term;
  sum.terms = {std::move(form)};
  return sum;
}

InnerRow without_outer_function(const Expression& function, std::span<const Interval> box) {
  if (!function.linear.empty() || !function.quadratic.empty() || function.nonlinear.size() != 1)
    return {function};
  const auto& [node, coefficient] = function.nonlinear[0];
  // c Π x^p ≥ b for positive c, p and b is Σ p log x ≥ log(b / c).
  const auto product = CurvatureAnalysis(box).as_power_product(alone(function.nonlinear[0]));
  if (product && product->coefficient < 0 && function.constant > 0) {
    if (const std::optional<Expression> sum = sum_of_logarithms(*product, 1))
      return {std::log(-function.constant / product->coefficient) - *sum, 1 / function.constant};
  }
  const Expression& inner = node->arguments[0];
  const Curvature shape = CurvatureAnalysis(box)(inner);
  const double bound = -function.constant / coefficient;
  if (coefficient < 0 || !shape.convex) return {function};
  double inverse = std::nan("");
  if (node->operation == Operation::exp) inverse = std::log(bound);
  if (node->operation == Operation::log && shape.log_convex) inverse = std::exp(bound);
  double exponent = 0;
  if (shape.range.nonnegative() && bound > 0) {
    if (node->operation == Operation::sqrt) inverse = bound * bound;
    if (node->operation == Operation::power && is_constant(node->arguments[1]))
      exponent = node->arguments[1].constant;
    if (exponent > 0) inverse = std::pow(bound, 1 / exponent);
  }
  if (!std::isfinite(inverse)) return {function};
  return {inner - inverse, 1 / (coefficient * partials(node->operation, inverse, exponent, bound).first[0])};
}

std::optional<Expression> convex_logarithm(const Expression& term, std::span<const Interval> box) {
  const auto product = CurvatureAnalysis(box).as_power_product(term);
  if (!product || product->coefficient <= 0) return std::nullopt;
  std::optional<Expression> sum = sum_of_logarithms(*product, -1);
  if (sum) *sum += std::log(product->coefficient);
  return sum;
}

}  // namespace bw::nlp
