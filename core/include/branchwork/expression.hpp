// Algebra on a model's variables, written with ordinary operators.
#pragma once

#include <memory>
#include <vector>

#include "branchwork/basics.hpp"

namespace bw {

/// A handle to a variable: its position in the model that made it.
struct Variable {
  int index = -1;
};

struct LinearTerm {
  int variable;
  double coefficient;
};

/// coefficient · x[first] · x[second]
struct QuadraticTerm {
  int first;
  int second;
  double coefficient;
};

/// An immutable node of a nonlinear expression.
struct ExpressionNode;

struct NonlinearTerm {
  std::shared_ptr<const ExpressionNode> node;
  double coefficient;
};

/// A sum of terms. Terms may repeat; a model adds them up. Build long sums with +=.
struct BW_API Expression {
  Expression() = default;
  Expression(double value) : constant(value) {}
  Expression(Variable variable) : linear{{variable.index, 1.0}} {}

  Expression& operator+=(const Expression& other);
  Expression& operator-=(const Expression& other);
  Expression& operator*=(double factor);

  bool is_linear() const { return quadratic.empty() && nonlinear.empty(); }

  double constant = 0;
  std::vector<LinearTerm> linear;
  std::vector<QuadraticTerm> quadratic;
  std::vector<NonlinearTerm> nonlinear;
};

BW_API Expression operator+(Expression left, const Expression& right);
BW_API Expression operator-(Expression left, const Expression& right);
BW_API Expression operator-(Expression operand);
BW_API Expression operator*(const Expression& left, const Expression& right);

}  // namespace bw
