#include "nlp/expressions/squares.hpp"

#include <Eigen/Core>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <map>

#include "nlp/expressions/polynomials.hpp"

namespace bw::nlp {
namespace {

constexpr int largest_factorised_block = 300;  // The factors are dense.
constexpr double most_terms_under_a_root = 2e6;
// The share of its terms that a factorisation may leave of a zero.
constexpr double factorisation_rounding = 1e-13;

std::map<int, int> positions_of_variables(std::span<const QuadraticTerm> form) {
  std::map<int, int> position;
  for (const QuadraticTerm& term : form) position[term.first] = position[term.second] = 0;
  int next = 0;
  for (auto& [variable, place] : position) place = next++;
  return position;
}

// Appends the components of a polynomial that is a sum of squares, and says whether it is one.
bool append_components(const Expression& polynomial, std::vector<Expression>& components) {
  const std::optional<CompletedSquares> completed = complete_squares(polynomial);
  if (!completed || !completed->rest.linear.empty()) return false;
  const double rest = completed->rest.constant;
  if (rest < -100 * factorisation_rounding * polynomial.constant) return false;
  for (const Square& square : completed->squares)
    components.push_back(std::sqrt(square.weight) * square.base);
  if (rest > cancellation_noise * polynomial.constant) components.emplace_back(std::sqrt(rest));
  return true;
}

}  // namespace

std::vector<Expression> independent_blocks(std::span<const QuadraticTerm> form) {
  if (form.empty()) return {};
  std::map<int, int> position = positions_of_variables(form);
  boost::disjoint_sets_with_storage<> linked(position.size());
  for (const QuadraticTerm& term : form) linked.union_set(position[term.first], position[term.second]);
  std::map<std::size_t, Expression> by_representative;
  for (const QuadraticTerm& term : form)
    by_representative[linked.find_set(position[term.first])].quadratic.push_back(term);
  std::vector<Expression> blocks;
  blocks.reserve(by_representative.size());
  for (auto& [representative, block] : by_representative) blocks.push_back(std::move(block));
  return blocks;
}

std::optional<std::vector<Square>> factorise(const Expression& block) {
  std::map<int, int> position = positions_of_variables(block.quadratic);
  const int size = static_cast<int>(position.size());
  if (size > largest_factorised_block) return std::nullopt;
  Eigen::MatrixXd q = Eigen::MatrixXd::Zero(size, size);
  for (const auto& [first, second, coefficient] : block.quadratic) {
    q(position[first], position[second]) += coefficient / 2;
    q(position[second], position[first]) += coefficient / 2;
  }

  std::vector<Square> squares;
  const Eigen::VectorXd roots = q.diagonal().cwiseAbs().cwiseSqrt();
  while (true) {
    int pivot = -1;
    for (int j = 0; j < size; ++j) {
      const bool counts = q(j, j) > factorisation_rounding * roots[j] * roots[j];
      if (counts && (pivot < 0 || q(j, j) > q(pivot, pivot))) pivot = j;
    }
    if (pivot < 0) break;
    Square square{q(pivot, pivot), {}, -1};
    const Eigen::VectorXd column = q.col(pivot) / square.weight;
    q -= square.weight * column * column.transpose();
    q.row(pivot).setZero();
    q.col(pivot).setZero();
    for (const auto& [variable, place] : position) {
      if (column[place] != 0) square.base.linear.push_back({variable, column[place]});
      if (place == pivot) square.pivot = variable;
    }
    squares.push_back(std::move(square));
  }
  const bool exact =
      (q.cwiseAbs().array() <= 10 * factorisation_rounding * (roots * roots.transpose()).array()).all();
  return exact ? std::optional(std::move(squares)) : std::nullopt;
}

std::optional<CompletedSquares> complete_squares(const Expression& polynomial) {
  struct Coefficient {
    double value = 0;
    double largest_term = 0;
  };
  std::map<int, Coefficient> linear;
  const auto add = [&](int j, double term) {
    linear[j] = {linear[j].value + term, std::max(linear[j].largest_term, std::abs(term))};
  };
  for (const auto& [j, coefficient] : polynomial.linear) add(j, coefficient);

  CompletedSquares completed{{}, polynomial.constant};
  for (const Expression& block : independent_blocks(polynomial.quadratic)) {
    std::optional<std::vector<Square>> squares = factorise(block);
    if (!squares) return std::nullopt;
    // d (lᵀx + s)² takes the pivot's linear term along if 2 d s equals its coefficient.
    for (Square& square : *squares) {
      const double taken = linear[square.pivot].value;
      square.base.constant = taken / (2 * square.weight);
      for (const auto& [j, entry] : square.base.linear) add(j, -taken * entry);
      completed.rest.constant -= taken * square.base.constant / 2;
      completed.squares.push_back(std::move(square));
    }
  }
  for (const auto& [j, coefficient] : linear) {
    if (std::abs(coefficient.value) > 10 * factorisation_rounding * coefficient.largest_term)
      completed.rest.linear.push_back({j, coefficient.value});
  }
  return completed;
}

std::optional<std::vector<Expression>> as_norm(const ExpressionNode& node) {
  const bool is_half_power = node.operation == Operation::power && is_constant(node.arguments[1]) &&
                             node.arguments[1].constant == 0.5;
  if (node.operation != Operation::sqrt && !is_half_power) return std::nullopt;
  const Expression sum = flattened(node.arguments[0]);
  Polynomials polynomials;
  const Polynomials::Shape shape = polynomials.shape(sum);
  if (shape.degree != 2) return std::nullopt;

  // Squares that are written as such keep their digits, and need no factorisation.
  std::vector<Expression> components;
  Expression others = sum;
  others.nonlinear.clear();
  for (const NonlinearTerm& term : sum.nonlinear) {
    if (is_square(*term.node) && term.coefficient > 0) {
      components.push_back(std::sqrt(term.coefficient) * polynomials.multiplied_out(term.node->arguments[0]));
    } else {
      others.nonlinear.push_back(term);
    }
  }
  if (polynomials.shape(others).terms > most_terms_under_a_root) return std::nullopt;
  if (append_components(polynomials.multiplied_out(others), components)) return components;
  const bool may_hold_together = !components.empty() && shape.terms <= most_terms_under_a_root;
  components.clear();
  if (may_hold_together && append_components(polynomials.multiplied_out(sum), components)) return components;
  return std::nullopt;
}

Expression make_norm(std::span<const Expression> components) {
  Expression sum;
  for (const Expression& component : components) sum += make_node(Operation::power, component, 2);
  return sqrt(std::move(sum));
}

}  // namespace bw::nlp
