// Algebra on a model's variables, written with ordinary operators. The functions are thread-safe.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "branchwork/basics.hpp"

namespace bw {

/// A handle to a variable: its position in the model that made it. That model and its later copies take it,
/// and any other throws Error. Variable{index} stands for that position in any model.
struct Variable {
  int index = -1;
  std::uint32_t maker = 0;  ///< Identifies the model; 0 for none.
};

namespace detail {

// Two of an expression's variables, by which a model tells whether it is its own: those of the oldest and of
// the newest maker. They are set only while it is being built; what a model stores goes by position alone.
struct Makers {
  Variable oldest = {};
  Variable newest = {};
};

}  // namespace detail

struct LinearTerm {  ///< coefficient · x[variable]
  int variable;
  double coefficient;
};

/// coefficient · x[first] · x[second]
struct QuadraticTerm {
  int first;
  int second;
  double coefficient;
};

/// An immutable node of a nonlinear expression. It is opaque; the functions below make them.
struct ExpressionNode;

struct NonlinearTerm {  ///< coefficient · node
  std::shared_ptr<const ExpressionNode> node;
  double coefficient;
};

/// A sum of terms. Terms may repeat; a model adds them up. Build long sums with +=.
/// Copies share their nodes, so a subexpression that is used twice is evaluated once. Any number of
/// threads may read or copy an expression while none changes it.
struct BW_API Expression {
  Expression() = default;
  Expression(double value) : constant(value) {}
  Expression(Variable variable) : linear{{variable.index, 1.0}}, makers{variable, variable} {}

  Expression& operator+=(const Expression& other);
  Expression& operator-=(const Expression& other);
  Expression& operator*=(double factor);

  bool is_linear() const { return quadratic.empty() && nonlinear.empty(); }

  double constant = 0;
  std::vector<LinearTerm> linear;
  std::vector<QuadraticTerm> quadratic;
  std::vector<NonlinearTerm> nonlinear;
  detail::Makers makers;
};

BW_API Expression operator+(Expression left, const Expression& right);
BW_API Expression operator-(Expression left, const Expression& right);
BW_API Expression operator-(Expression operand);
/// The product of two linear expressions is multiplied out; any other becomes a nonlinear term.
BW_API Expression operator*(const Expression& left, const Expression& right);
BW_API Expression operator/(const Expression& numerator, const Expression& denominator);

/// A negative base is allowed if the exponent is a whole constant. pow(e, 2) is square(e).
BW_API Expression pow(const Expression& base, const Expression& exponent);
/// Quadratic terms for a linear operand, so that a least-squares model stays a QP.
BW_API Expression square(const Expression& operand);

BW_API Expression sqrt(Expression operand);
BW_API Expression exp(Expression operand);
BW_API Expression log(Expression operand);
BW_API Expression log10(Expression operand);
BW_API Expression sin(Expression operand);
BW_API Expression cos(Expression operand);
BW_API Expression tan(Expression operand);
BW_API Expression asin(Expression operand);
BW_API Expression acos(Expression operand);
BW_API Expression atan(Expression operand);
BW_API Expression sinh(Expression operand);
BW_API Expression cosh(Expression operand);
BW_API Expression tanh(Expression operand);
BW_API Expression asinh(Expression operand);
BW_API Expression acosh(Expression operand);
BW_API Expression atanh(Expression operand);
BW_API Expression atan2(Expression y, Expression x);

/// These have kinks. `solve` rewrites them as rows; `solve_nlp` takes them for smooth, and may stall at one.
BW_API Expression abs(Expression operand);
BW_API Expression min(Expression first, Expression second);
BW_API Expression max(Expression first, Expression second);

/// The value at a point that has an entry for each variable used; NaN where it is undefined.
BW_API double value_at(const Expression& expression, std::span<const double> point);

}  // namespace bw
