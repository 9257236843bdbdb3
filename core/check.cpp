// Checks a point against the user's model, with no solver data in between.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "branchwork/model.hpp"
#include "core/expression_node.hpp"
#include "core/floating_point.hpp"
#include "core/row_value.hpp"

namespace bw {
namespace {

double outside(double value, double lower, double upper, double size) {
  if (!std::isfinite(value)) return infinity;
  return std::max({lower - value, value - upper, 0.0}) / std::max({1.0, std::abs(value), size});
}

bool is_integer(const Column& column) {
  return column.type == VariableType::integer || column.type == VariableType::semi_integer;
}

double linear_violation(const Model& model, const Constraint& row, std::span<const double> x) {
  RowValue value;
  for (const auto& [j, a] : row.body.linear) {
    if (x[j] != 0) value.add(a, x[j], is_integer(model.variables()[j]) && x[j] == std::trunc(x[j]));
  }
  const double excess = value.excess(row.lower, row.upper);
  return excess == infinity ? excess : excess / std::max(1.0, value.largest_continuous());
}

// The largest member that stays nonzero outside the best window of neighbours.
double set_violation(const SpecialOrderedSet& set, std::span<const double> x) {
  const int size = static_cast<int>(set.members.size());
  const auto magnitude = [&](int k) { return std::abs(x[set.members[k].variable.index]); };
  std::vector<double> largest_from(size + set.order + 1);
  for (int k = size - 1; k >= 0; --k) largest_from[k] = std::max(largest_from[k + 1], magnitude(k));
  double least = largest_from[0];
  double largest_before = 0;
  for (int k = 0; k < size; ++k) {
    least = std::min(least, std::max(largest_before, largest_from[k + set.order]));
    largest_before = std::max(largest_before, magnitude(k));
  }
  return least;
}

}  // namespace

PointCheck check(const Model& model, std::span<const double> point, bool relax) {
  const NoTraps no_traps;
  if (point.size() != model.variables().size()) {
    throw Error(
        fmt::format("the point has {} values for {} variables", point.size(), model.variables().size()));
  }
  PointCheck result;
  PointEvaluator evaluator(point);
  result.objective = evaluator.evaluate(model.objective()).value;
  const auto note = [&](double violation, std::string_view kind, std::string_view name) {
    if (violation <= result.violation) return;
    result.violation = violation;
    result.worst = fmt::format("{} {}", kind, name);
  };

  for (std::size_t j = 0; j < point.size(); ++j) {
    const Column& column = model.variables()[j];
    const double x = point[j];
    double distance = outside(x, column.lower, column.upper, 0);
    // A whole value is exact, so its size excuses nothing.
    if (is_integer(column) && !relax && x == std::trunc(x) && std::isfinite(x))
      distance = std::max({column.lower - x, x - column.upper, 0.0});
    if (column.type == VariableType::semi_continuous || column.type == VariableType::semi_integer) {
      distance = relax ? outside(x, std::min(column.lower, 0.0), std::max(column.upper, 0.0), 0)
                       : std::min(distance, std::abs(x));
    }
    note(distance, "the bounds of", column.name);
    if (is_integer(column) && !relax && std::isfinite(x))
      note(std::abs(x - std::round(x)), "the integrality of", column.name);
  }
  for (const Constraint& constraint : model.constraints()) {
    if (constraint.when && (relax || (point[constraint.when->binary.index] > 0.5) != constraint.when->value))
      continue;
    if (constraint.body.is_linear() && !relax) {
      note(linear_violation(model, constraint, point), "constraint", constraint.name);
      continue;
    }
    const auto [value, size] = evaluator.evaluate(constraint.body);
    note(outside(value, constraint.lower, constraint.upper, size), "constraint", constraint.name);
  }
  if (relax) return result;
  for (const SpecialOrderedSet& set : model.special_ordered_sets())
    note(set_violation(set, point), "set", set.name);
  return result;
}

}  // namespace bw
