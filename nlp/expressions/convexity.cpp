#include "nlp/expressions/convexity.hpp"

#include <cmath>

#include "nlp/expressions/curvature.hpp"
#include "nlp/expressions/implied_bounds.hpp"

namespace bw::nlp {
namespace {

// For each variable, the number of rows and sets that hold it; it is at least 2 if any holds it nonlinearly.
std::vector<int> count_uses(const Model& model) {
  std::vector<int> uses(model.variables().size());
  const auto count = [&](const Expression& sum, int weight) {
    for (const LinearTerm& term : sum.linear) uses[term.variable] += weight;
    for (const QuadraticTerm& term : sum.quadratic) uses[term.first] = uses[term.second] = 2;
  };
  std::unordered_map<const ExpressionNode*, bool> seen;
  const auto count_all = [&](const Expression& expression, int weight) {
    count(expression, weight);
    compute_bottom_up(expression, seen, [&](const ExpressionNode& node) {
      for (const Expression& argument : node.arguments) count(argument, 2);
      return true;
    });
  };
  count_all(model.objective(), 0);
  for (const Constraint& row : model.constraints()) count_all(row.body, 1);
  for (const SpecialOrderedSet& set : model.special_ordered_sets()) {
    for (const SpecialOrderedSet::Member& member : set.members) uses[member.variable.index] = 2;
  }
  return uses;
}

// In a·t + g(x) = b, where t occurs nowhere else but in the objective, the objective pushes t one way. The
// side of the row that stops it is enough, provided that t's own bound never does so first. Returns t.
std::optional<LinearTerm> relax_defining_equality(const Model& model, const Constraint& row,
                                                  std::span<const int> uses, std::span<const double> costs,
                                                  CurvatureAnalysis& curvature, Interval& sides) {
  for (const LinearTerm& term : row.body.linear) {
    const int t = term.variable;
    const Column& column = model.variables()[t];
    if (uses[t] != 1 || costs[t] == 0 || column.type != VariableType::continuous) continue;
    Expression others = row.body;
    std::erase_if(others.linear, [&](const LinearTerm& other) { return other.variable == t; });
    const Interval implied = (1 / term.coefficient) * (sides + -1 * curvature(others).range);
    const bool stopped_by_bound = costs[t] > 0 ? column.lower > implied.lower : column.upper < implied.upper;
    if (stopped_by_bound) continue;
    (costs[t] * term.coefficient > 0 ? sides.upper : sides.lower) =
        costs[t] * term.coefficient > 0 ? infinity : -infinity;
    return term;
  }
  return std::nullopt;
}

}  // namespace

Convexity analyse_convexity(const Model& model, double infinite_bound) {
  Convexity result;
  const auto sides = [&](double lower, double upper) {
    return Interval{lower <= -infinite_bound ? -infinity : lower, upper >= infinite_bound ? infinity : upper};
  };
  for (const Column& column : model.variables()) {
    Interval range = sides(std::min(column.lower, column.upper), column.upper);
    if (column.type == VariableType::semi_continuous || column.type == VariableType::semi_integer) {
      range = {std::min(range.lower, 0.0), std::max(range.upper, 0.0)};
    }
    result.box.push_back(range);
  }
  for (const Constraint& row : model.constraints()) result.rows.push_back(sides(row.lower, row.upper));
  const std::span<const Constraint> rows = model.constraints();
  std::vector<DomainCondition> domain = domain_conditions(model);
  for (int pass = 0; pass < 3; ++pass) {
    for (const DomainCondition& condition : domain) {
      const Expression& argument = condition.argument;
      if (argument.is_linear() && !condition.is_pole)
        tighten_by_row(argument.linear, {-argument.constant, infinity}, result.box);
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].body.is_linear() && !rows[i].when)
        tighten_by_row(rows[i].body.linear, result.rows[i], result.box);
    }
  }
  result.domain = reachable_within(result.box, std::move(domain));

  const double sign = model.sense() == Sense::maximize ? -1 : 1;
  std::vector<double> costs(model.variables().size());
  for (const LinearTerm& term : model.objective().linear) costs[term.variable] = sign * term.coefficient;
  const std::vector<int> uses = count_uses(model);
  CurvatureAnalysis curvature(result.box);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].body.is_linear()) continue;
    Interval& bounds = result.rows[i];
    if (bounds.lower == bounds.upper) {
      if (const auto defined = relax_defining_equality(model, rows[i], uses, costs, curvature, bounds))
        result.definitions.push_back({static_cast<int>(i), *defined});
    }
    if (!result.obstacle.empty()) continue;
    const Curvature body = curvature(rows[i].body);
    const bool fits =
        (body.convex || bounds.upper == infinity) && (body.concave || bounds.lower == -infinity);
    if (!fits) result.obstacle = "constraint " + rows[i].name;
  }
  if (result.obstacle.empty()) {
    const Curvature objective = curvature(model.objective());
    if (!(sign > 0 ? objective.convex : objective.concave)) result.obstacle = "the objective";
  }
  result.proved = result.obstacle.empty();
  return result;
}

void restore_definitions(const Model& model, const Convexity& convexity, std::span<double> x) {
  for (const auto& [i, term] : convexity.definitions) {
    const Constraint& row = model.constraints()[i];
    const double shortfall = row.lower - PointEvaluator(x).evaluate(row.body).value;
    if (std::isfinite(shortfall)) x[term.variable] += shortfall / term.coefficient;
  }
}

}  // namespace bw::nlp
