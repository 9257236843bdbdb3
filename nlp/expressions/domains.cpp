#include "nlp/expressions/domains.hpp"

#include <cmath>
#include <set>

#include "nlp/expressions/monotonicity.hpp"
#include "nlp/expressions/squares.hpp"

namespace bw::nlp {
namespace {

std::vector<DomainCondition> conditions_of(const ExpressionNode& node) {
  using enum Operation;
  const Expression& a = node.arguments[0];
  switch (node.operation) {
    case sqrt:
    case power: {
      if (node.operation == power && !is_constant(node.arguments[1])) return {};
      const double exponent = node.operation == sqrt ? 0.5 : node.arguments[1].constant;
      const bool whole = exponent == std::round(exponent);
      if ((whole && exponent > 0) || (!a.is_linear() && as_norm(node))) return {};
      return {{.argument = a, .steep = exponent < 1, .strict = exponent < 0, .is_pole = whole}};
    }
    case log:
    case log10:
      return {{.argument = a, .strict = true}};
    case quotient:
      if (is_constant(node.arguments[1])) return {};
      return {{.argument = node.arguments[1], .strict = is_constant(a), .is_pole = true}};
    case acosh:
      return {{a - 1}};
    case asin:
    case acos:
    case atanh:
      return {{1 + a}, {1 - a}};
    default:
      return {};
  }
}

// For each node that is evaluated at every point: whether it always occurs within a product or a quotient.
std::unordered_map<const ExpressionNode*, bool> find_unconditional(
    std::span<const Expression* const> roots, std::span<const ExpressionNode* const> top_down) {
  std::unordered_map<const ExpressionNode*, bool> is_factor;
  const auto reach = [&](const Expression& sum, bool as_factor) {
    for (const NonlinearTerm& term : sum.nonlinear) {
      bool& known = is_factor.try_emplace(term.node.get(), true).first->second;
      known = known && as_factor;
    }
  };
  for (const Expression* root : roots) reach(*root, false);
  for (const ExpressionNode* node : top_down) {
    if (!is_factor.contains(node)) continue;
    const bool as_factor =
        is_factor[node] || node->operation == Operation::product || node->operation == Operation::quotient;
    const std::size_t evaluated = node->operation == Operation::if_else ? 1 : node->arguments.size();
    for (std::size_t k = 0; k < evaluated; ++k) reach(node->arguments[k], as_factor);
  }
  return is_factor;
}

}  // namespace

std::vector<const Expression*> nonlinear_expressions(const Model& model) {
  std::vector<const Expression*> expressions;
  if (!model.objective().is_linear()) expressions.push_back(&model.objective());
  for (const Constraint& row : model.constraints()) {
    if (!row.body.is_linear()) expressions.push_back(&row.body);
  }
  return expressions;
}

std::vector<DomainCondition> domain_conditions(const Model& model) {
  const std::vector<const Expression*> roots = nonlinear_expressions(model);
  const std::vector<const ExpressionNode*> nodes = nodes_top_down(roots);
  const std::unordered_map<const ExpressionNode*, bool> is_factor = find_unconditional(roots, nodes);
  std::vector<DomainCondition> conditions;
  std::unordered_map<const ExpressionNode*, int> depths;
  for (auto next = nodes.rbegin(); next != nodes.rend(); ++next) {
    const ExpressionNode* node = *next;
    int depth = 0;
    for (const Expression& argument : node->arguments) {
      for (const NonlinearTerm& term : argument.nonlinear) depth = std::max(depth, depths[term.node.get()]);
    }
    depths[node] = depth;
    if (!is_factor.contains(node)) continue;
    for (DomainCondition& condition : conditions_of(*node)) {
      merge_repeated_terms(condition.argument);
      condition.strict = condition.strict && !is_factor.at(node);
      condition.depth = depth;
      depths[node] = depth + 1;
      conditions.push_back(std::move(condition));
    }
  }
  return conditions;
}

std::vector<DomainCondition> reachable_within(std::span<const Interval> box,
                                              std::vector<DomainCondition> conditions) {
  CurvatureAnalysis analysis(box);
  std::vector<DomainCondition> reachable;
  for (DomainCondition& condition : conditions) {
    const Interval range = analysis.range(condition.argument);
    if (condition.is_pole ? range.lower == 0 : range.lower <= 0) reachable.push_back(std::move(condition));
  }
  return reachable;
}

std::vector<int> edge_variables(std::span<const DomainCondition> conditions) {
  std::set<int> variables;
  const auto collect = [&](const Expression& sum) {
    for (const LinearTerm& term : sum.linear) variables.insert(term.variable);
    for (const QuadraticTerm& term : sum.quadratic) variables.insert({term.first, term.second});
  };
  std::vector<const Expression*> arguments;
  for (const DomainCondition& condition : conditions) {
    if (!condition.steep) continue;
    collect(condition.argument);
    arguments.push_back(&condition.argument);
  }
  for (const ExpressionNode* node : nodes_top_down(arguments))
    std::ranges::for_each(node->arguments, collect);
  return {variables.begin(), variables.end()};
}

}  // namespace bw::nlp
