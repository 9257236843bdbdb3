#include "branchwork/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/expression_node.hpp"

namespace bw {
namespace {

// Crossed bounds are allowed: they make a model infeasible, not malformed.
void check_bounds(std::string_view kind, std::string_view name, double lower, double upper) {
  if (std::isnan(lower) || lower == infinity) {
    throw Error(fmt::format("{} {}: the lower bound is {}", kind, name, lower));
  }
  if (std::isnan(upper) || upper == -infinity) {
    throw Error(fmt::format("{} {}: the upper bound is {}", kind, name, upper));
  }
}

void check_type(std::string_view name, VariableType type) {
  if (type > VariableType::semi_integer)
    throw Error(fmt::format("variable {}: there is no type {}", name, static_cast<int>(type)));
}

void check_variable(std::string_view place, int index, std::span<const Column> variables) {
  if (index < 0 || index >= std::ssize(variables)) {
    throw Error(fmt::format("{}: variable {} is not one of the model's {}", place, index, variables.size()));
  }
}

void normalise(Expression& expression, std::string_view place, std::span<const Column> variables) {
  merge_repeated_terms(expression);
  if (!std::isfinite(expression.constant)) {
    throw Error(fmt::format("{}: the constant is {}", place, expression.constant));
  }
  for (const auto& [variable, coefficient] : expression.linear) {
    check_variable(place, variable, variables);
    if (!std::isfinite(coefficient)) {
      throw Error(
          fmt::format("{}: the coefficient of {} is {}", place, variables[variable].name, coefficient));
    }
  }
  for (const auto& [first, second, coefficient] : expression.quadratic) {
    check_variable(place, first, variables);
    check_variable(place, second, variables);
    if (!std::isfinite(coefficient)) {
      throw Error(fmt::format("{}: the coefficient of {} * {} is {}", place, variables[first].name,
                              variables[second].name, coefficient));
    }
  }
  std::erase_if(expression.nonlinear, [](const NonlinearTerm& term) { return term.coefficient == 0; });
  for (const auto& [node, coefficient] : expression.nonlinear) {
    if (!node) throw Error(fmt::format("{}: a nonlinear term is empty", place));
    check_variable(place, node->used.lowest, variables);
    check_variable(place, node->used.highest, variables);
    if (!std::isfinite(coefficient) || !node->used.finite) {
      throw Error(fmt::format("{}: a nonlinear term in {} holds a number that is not finite", place,
                              variables[node->used.lowest].name));
    }
  }
}

// left − right against zero, with the constant on the side of the bounds.
Constraint compare(Expression left, const Expression& right, bool has_lower, bool has_upper) {
  left -= right;
  const double side = 0 - std::exchange(left.constant, 0);
  return {std::move(left), has_lower ? side : -infinity, has_upper ? side : infinity};
}

}  // namespace

Constraint operator<=(Expression left, const Expression& right) {
  return compare(std::move(left), right, false, true);
}
Constraint operator>=(Expression left, const Expression& right) {
  return compare(std::move(left), right, true, false);
}
Constraint operator==(Expression left, const Expression& right) {
  return compare(std::move(left), right, true, true);
}

void Model::reserve(std::size_t variables, std::size_t constraints) {
  variables_.reserve(variables);
  constraints_.reserve(constraints);
}

Variable Model::add_variable(Column column) {
  if (column.name.empty()) column.name = fmt::format("x{}", variables_.size());
  check_bounds("variable", column.name, column.lower, column.upper);
  check_type(column.name, column.type);
  if (!std::isfinite(column.start.value_or(0)) || !std::isfinite(column.priority)) {
    throw Error(fmt::format("variable {}: the start and the priority must be finite", column.name));
  }
  variables_.push_back(std::move(column));
  return {static_cast<int>(variables_.size()) - 1};
}

Variable Model::add_continuous(std::string name, double lower, double upper) {
  return add_variable({std::move(name), lower, upper});
}

Variable Model::add_integer(std::string name, double lower, double upper) {
  return add_variable({std::move(name), lower, upper, VariableType::integer});
}

Variable Model::add_binary(std::string name) { return add_integer(std::move(name), 0, 1); }

int Model::add_constraint(Constraint constraint) {
  if (constraint.name.empty()) constraint.name = fmt::format("c{}", constraints_.size());
  const std::string place = "constraint " + constraint.name;
  check_bounds("constraint", constraint.name, constraint.lower, constraint.upper);
  normalise(constraint.body, place, variables_);
  if (constraint.when) {
    check_variable(place, constraint.when->binary.index, variables_);
    if (!constraint.body.is_linear()) throw Error(place + ": an indicator constraint must be linear");
  }
  const double constant = std::exchange(constraint.body.constant, 0);
  constraint.lower -= constant;
  constraint.upper -= constant;
  check_bounds("constraint", constraint.name, constraint.lower, constraint.upper);  // They may overflow.
  constraints_.push_back(std::move(constraint));
  return static_cast<int>(constraints_.size()) - 1;
}

int Model::add_constraint(std::string name, Constraint constraint) {
  constraint.name = std::move(name);
  return add_constraint(std::move(constraint));
}

void Model::add_special_ordered_set(SpecialOrderedSet set) {
  if (set.name.empty()) set.name = fmt::format("s{}", sets_.size());
  const std::string place = "set " + set.name;
  if (set.order != 1 && set.order != 2)
    throw Error(fmt::format("{}: the order is {}, not 1 or 2", place, set.order));
  std::vector<int> seen;
  for (const auto& [variable, weight] : set.members) {
    check_variable(place, variable.index, variables_);
    if (!std::isfinite(weight)) {
      throw Error(fmt::format("{}: the weight of {} is {}", place, variables_[variable.index].name, weight));
    }
    seen.push_back(variable.index);
  }
  std::ranges::sort(seen);
  if (const auto twice = std::ranges::adjacent_find(seen); twice != seen.end()) {
    throw Error(fmt::format("{}: {} is a member twice", place, variables_[*twice].name));
  }
  std::ranges::stable_sort(set.members, {}, &SpecialOrderedSet::Member::weight);
  sets_.push_back(std::move(set));
}

void Model::minimize(Expression objective) {
  normalise(objective, "the objective", variables_);
  objective_ = std::move(objective);
  sense_ = Sense::minimize;
}

void Model::maximize(Expression objective) {
  minimize(std::move(objective));
  sense_ = Sense::maximize;
}

Column& Model::column(Variable variable) {
  check_variable("the model", variable.index, variables_);
  return variables_[variable.index];
}

void Model::set_bounds(Variable variable, double lower, double upper) {
  Column& changed = column(variable);
  check_bounds("variable", changed.name, lower, upper);
  changed.lower = lower;
  changed.upper = upper;
}

void Model::set_constraint_bounds(int constraint, double lower, double upper) {
  if (constraint < 0 || constraint >= std::ssize(constraints_)) {
    throw Error(fmt::format("constraint {} is not one of the model's {}", constraint, constraints_.size()));
  }
  Constraint& changed = constraints_[constraint];
  check_bounds("constraint", changed.name, lower, upper);
  changed.lower = lower;
  changed.upper = upper;
}

void Model::set_type(Variable variable, VariableType type) {
  Column& changed = column(variable);
  check_type(changed.name, type);
  changed.type = type;
}

void Model::set_start(Variable variable, std::optional<double> value) {
  Column& changed = column(variable);
  if (!std::isfinite(value.value_or(0)))
    throw Error(fmt::format("variable {}: the start is {}", changed.name, *value));
  changed.start = value;
}

void Model::set_priority(Variable variable, double priority) {
  Column& changed = column(variable);
  if (!std::isfinite(priority))
    throw Error(fmt::format("variable {}: the priority is {}", changed.name, priority));
  changed.priority = priority;
}

}  // namespace bw
