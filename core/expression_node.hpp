// The inside of nonlinear expressions: a graph without cycles whose nodes apply one operation to up to
// three sums. Graphs may be very deep, so nothing here, destruction included, recurses.
#pragma once

#include <limits>
#include <unordered_map>

#include "branchwork/expression.hpp"

namespace bw {

enum class Operation : std::uint8_t {
  // One argument. `identity` lets many nodes share a long sum.
  identity,
  sqrt,
  exp,
  log,
  log10,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  abs,
  floor,
  ceil,
  truncate,
  // Two. The comparisons give 1 or 0.
  product,
  quotient,
  power,
  atan2,
  min,
  max,
  remainder,
  less,
  less_equal,
  equal,
  // The second argument if the first is not zero, else the third. The other one may be undefined.
  if_else,
};

// The range of the variables that an expression uses, and whether all its numbers are finite.
struct Footprint {
  int lowest = std::numeric_limits<int>::max();
  int highest = std::numeric_limits<int>::min();
  bool finite = true;
};

struct ExpressionNode {
  ExpressionNode(Operation applied, std::vector<Expression> operands);
  ExpressionNode(const ExpressionNode&) = delete;
  ExpressionNode& operator=(const ExpressionNode&) = delete;
  ~ExpressionNode();

  Operation operation;
  std::vector<Expression> arguments;  // At least one of them holds a variable.
  Footprint used;
};

inline bool is_constant(const Expression& expression) {
  return expression.is_linear() && expression.linear.empty();
}

// Sorts the linear and quadratic terms, adds up those that repeat and drops zeros.
void merge_repeated_terms(Expression& expression);

Footprint footprint(const Expression& expression);

// NaN outside the operation's domain, at a pole and on overflow, so that 1 / (1 / x) is undefined at zero.
double operate(Operation operation, double a, double b = 0, double c = 0);
// The same, but infinities pass: for the ends of ranges.
double operate_in_the_limit(Operation operation, double a, double b = 0, double c = 0);

// The share of its largest term that rounding may leave of a sum that is zero.
inline constexpr double cancellation_noise = 4e-15;

// A root or a power takes a sum that is negative only by that noise as zero, the edge of its domain.
inline bool forgives_noise(Operation operation) {
  return operation == Operation::sqrt || operation == Operation::power;
}

// The operation as one nonlinear term, never multiplied out; constants are folded.
Expression make_node(Operation operation, std::vector<Expression> arguments);
Expression make_node(Operation operation, Expression argument);
Expression make_node(Operation operation, Expression first, Expression second);

// Sets known[node] = compute(node) for each node under `expression` that `known` lacks, arguments first.
template <class Value, class Compute>
void compute_bottom_up(const Expression& expression, std::unordered_map<const ExpressionNode*, Value>& known,
                       Compute compute) {
  std::vector<const ExpressionNode*> pending;
  const auto push_unknown = [&](const Expression& sum) {
    for (auto term = sum.nonlinear.rbegin(); term != sum.nonlinear.rend(); ++term) {
      if (!known.contains(term->node.get())) pending.push_back(term->node.get());
    }
  };
  push_unknown(expression);
  while (!pending.empty()) {
    const ExpressionNode* node = pending.back();
    const std::size_t waiting = pending.size();
    for (const Expression& argument : node->arguments) push_unknown(argument);
    if (pending.size() > waiting) continue;
    pending.pop_back();
    if (!known.contains(node)) known.emplace(node, compute(*node));
  }
}

// Evaluates expressions at one point, each shared node once. The point and the nodes must outlive it.
class PointEvaluator {
 public:
  struct Evaluation {
    double value;
    double largest_term;
  };

  explicit PointEvaluator(std::span<const double> point) : point_(point) {}
  Evaluation evaluate(const Expression& expression);

 private:
  Evaluation add_up(const Expression& expression) const;

  std::span<const double> point_;
  std::unordered_map<const ExpressionNode*, double> values_;
};

}  // namespace bw
