// Convex quadratics as sums of squares of affine functions: xᵀQx = Σ dₖ (lₖᵀx)² by a pivoted LDLᵀ
// factorisation of each independent block of Q.
#pragma once

#include <optional>

#include "core/expression_node.hpp"

namespace bw::nlp {

// weight · base². The base holds `pivot` with coefficient 1, and the squares after it do not hold that.
struct Square {
  double weight;
  Expression base;
  int pivot;
};

// The parts of a quadratic form that share no variable.
std::vector<Expression> independent_blocks(std::span<const QuadraticTerm> form);

// Nothing if the block is too large, or not positive semidefinite to within rounding.
std::optional<std::vector<Square>> factorise(const Expression& block);

// A polynomial of degree two as Σ squares + rest, where the rest is affine in variables that are no pivots.
struct CompletedSquares {
  std::vector<Square> squares;
  Expression rest;
};
std::optional<CompletedSquares> complete_squares(const Expression& polynomial);

// Affine functions r such that the node is the Euclidean norm of r, if it is the root of a sum of squares.
std::optional<std::vector<Expression>> as_norm(const ExpressionNode& node);

// The norm with its squares kept as nodes. Multiplied out, they would cancel to noise near its apex.
Expression make_norm(std::span<const Expression> components);

}  // namespace bw::nlp
