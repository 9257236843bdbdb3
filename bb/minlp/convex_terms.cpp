#include "bb/minlp/convex_terms.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <map>
#include <utility>

namespace bw::minlp {
namespace {

constexpr int largest_factorised_block = 300;
constexpr double most_multiplied_terms = 2e6;

Expression alone(const NonlinearTerm& term) {
  Expression expression;
  expression.nonlinear = {term};
  return expression;
}

// Opens the sums that are only nodes because they are shared.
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
  return nlp::merged(std::move(sum));
}

// xᵀQx = Σ dₖ (lₖᵀx)² by a pivoted factorisation, if that reproduces Q; else the form stays whole.
void add_as_squares(const Expression& form, std::vector<Expression>& terms) {
  std::map<int, int> position;
  for (const QuadraticTerm& term : form.quadratic) position[term.first] = position[term.second] = 0;
  const int size = static_cast<int>(position.size());
  if (size == 1 || size > largest_factorised_block) return terms.push_back(form);
  int next = 0;
  for (auto& [variable, place] : position) place = next++;
  Eigen::MatrixXd q = Eigen::MatrixXd::Zero(size, size);
  for (const auto& [first, second, coefficient] : form.quadratic) {
    q(position[first], position[second]) += coefficient / 2;
    q(position[second], position[first]) += coefficient / 2;
  }

  std::vector<Expression> squares;
  const Eigen::VectorXd roots = q.diagonal().cwiseAbs().cwiseSqrt();
  constexpr double rounding = 1e-13;
  while (true) {
    int pivot = -1;
    for (int j = 0; j < size; ++j) {
      if (q(j, j) > rounding * roots[j] * roots[j] && (pivot < 0 || q(j, j) > q(pivot, pivot))) pivot = j;
    }
    if (pivot < 0) break;
    const double weight = q(pivot, pivot);
    const Eigen::VectorXd column = q.col(pivot) / weight;
    q -= weight * column * column.transpose();
    q.row(pivot).setZero();
    q.col(pivot).setZero();
    Expression base;
    for (const auto& [variable, place] : position) {
      if (column[place] != 0) base.linear.push_back({variable, column[place]});
    }
    squares.push_back(weight * make_node(Operation::power, std::move(base), 2));
  }
  const bool exact = (q.cwiseAbs().array() <= 10 * rounding * (roots * roots.transpose()).array()).all();
  if (!exact) return terms.push_back(form);
  terms.insert(terms.end(), squares.begin(), squares.end());
}

void add_quadratic_form(std::span<const QuadraticTerm> form, int variables, std::vector<Expression>& terms) {
  if (form.empty()) return;
  boost::disjoint_sets_with_storage<> linked(variables);
  for (const QuadraticTerm& term : form) linked.union_set(term.first, term.second);
  std::map<std::size_t, Expression> blocks;
  for (const QuadraticTerm& term : form) blocks[linked.find_set(term.first)].quadratic.push_back(term);
  for (const auto& [representative, block] : blocks) add_as_squares(block, terms);
}

// Σ p log x for a product of several powers whose exponents all have this sign.
std::optional<Expression> sum_of_logarithms(const nlp::CurvatureAnalysis::PowerProduct& product,
                                            double sign) {
  Expression sum;
  for (const auto& [variable, exponent] : product.powers) {
    if (sign * exponent <= 0) return std::nullopt;
    sum += exponent * log(Variable{variable});
  }
  return product.powers.size() > 2 ? std::optional(std::move(sum)) : std::nullopt;
}

}  // namespace

ConvexSum split_convex(const Expression& function, std::span<const nlp::Interval> box, bool split) {
  const Expression whole = flattened(function);
  nlp::CurvatureAnalysis curvature(box);
  nlp::Polynomials polynomials;
  const auto is_convex = [&](const NonlinearTerm& term) { return curvature(alone(term)).convex; };

  // Products that are only convex together have to be multiplied out first.
  Expression quadratic = whole;
  quadratic.nonlinear.clear();
  Expression form;
  form.quadratic = whole.quadratic;
  const bool term_by_term = std::ranges::all_of(whole.nonlinear, is_convex) && curvature(form).convex;
  ConvexSum sum;
  for (const NonlinearTerm& term : whole.nonlinear) {
    const nlp::Polynomials::Shape shape = polynomials.shape(alone(term));
    if (!term_by_term && shape.degree <= 2 && shape.terms <= most_multiplied_terms) {
      quadratic += polynomials.multiplied_out(alone(term));
    } else {
      sum.terms.push_back(alone(term));
      split = split && is_convex(term);
    }
  }
  sum.linear = nlp::merged(std::move(quadratic));
  form.quadratic = std::exchange(sum.linear.quadratic, {});
  if (split && curvature(form).convex) {
    add_quadratic_form(form.quadratic, static_cast<int>(box.size()), sum.terms);
    return sum;
  }
  for (const Expression& term : sum.terms) form += term;
  sum.terms = {std::move(form)};
  return sum;
}

Expression without_outer_function(const Expression& function, std::span<const nlp::Interval> box) {
  if (!function.linear.empty() || !function.quadratic.empty() || function.nonlinear.size() != 1)
    return function;
  const auto& [node, coefficient] = function.nonlinear[0];
  // c Π x^p ≥ b for positive c, p and b is Σ p log x ≥ log(b / c).
  const auto product = nlp::CurvatureAnalysis(box).as_power_product(alone(function.nonlinear[0]));
  if (product && product->coefficient < 0 && function.constant > 0) {
    if (const std::optional<Expression> sum = sum_of_logarithms(*product, 1))
      return std::log(-function.constant / product->coefficient) - *sum;
  }
  const Expression& inner = node->arguments[0];
  const nlp::Curvature shape = nlp::CurvatureAnalysis(box)(inner);
  const double bound = -function.constant / coefficient;
  if (coefficient < 0 || !shape.convex) return function;
  double inverse = std::nan("");
  if (node->operation == Operation::exp) inverse = std::log(bound);
  if (node->operation == Operation::log && shape.log_convex) inverse = std::exp(bound);
  if (shape.range.nonnegative() && bound > 0) {
    if (node->operation == Operation::sqrt) inverse = bound * bound;
    if (node->operation == Operation::power && is_constant(node->arguments[1]) &&
        node->arguments[1].constant > 0) {
      inverse = std::pow(bound, 1 / node->arguments[1].constant);
    }
  }
  return std::isfinite(inverse) ? inner - inverse : function;
}

std::optional<Expression> convex_logarithm(const Expression& term, std::span<const nlp::Interval> box) {
  const auto product = nlp::CurvatureAnalysis(box).as_power_product(term);
  if (!product || product->coefficient <= 0) return std::nullopt;
  std::optional<Expression> sum = sum_of_logarithms(*product, -1);
  if (sum) *sum += std::log(product->coefficient);
  return sum;
}

}  // namespace bw::minlp
