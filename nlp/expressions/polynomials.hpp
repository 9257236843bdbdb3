// Finds the expressions that are polynomials of degree two or less, and multiplies them out.
#pragma once

#include "core/expression_node.hpp"

namespace bw::nlp {

// It remembers the nodes that it has seen, which must outlive it.
class Polynomials {
 public:
  struct Shape {
    int degree = 0;    // 3 stands for anything that is not quadratic.
    double terms = 0;  // At most this many after multiplying out.
  };

  Shape shape(const Expression& expression);
  // The same function without nonlinear terms. Its degree must be two or less.
  Expression multiplied_out(const Expression& expression);

 private:
  Shape shape_of_sum(const Expression& sum) const;
  Shape shape_of_node(const ExpressionNode& node) const;
  Expression substituted(const Expression& sum) const;

  std::unordered_map<const ExpressionNode*, Shape> shapes_;
  std::unordered_map<const ExpressionNode*, Expression> expansions_;
};

// After merge_repeated_terms.
Expression merged(Expression expression);

Expression alone(const NonlinearTerm& term);

// Opens the sums that are only nodes because they are shared, and merges the terms.
Expression flattened(Expression sum);

// The factor by which `left` is a multiple of `right` apart from constants, or 0. Both are linear.
double proportion(const Expression& left, const Expression& right);

bool is_square(const ExpressionNode& node);

}  // namespace bw::nlp
