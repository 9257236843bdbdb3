#include "branchwork/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/expression_node.hpp"
#include "core/floating_point.hpp"
#include "core/ownership.hpp"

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

// The constant is checked last, since a factor that is not finite spoils it along with the coefficients.
void normalise(Expression& expression, std::string_view place, const Model& model) {
  const std::span<const Column> variables = model.variables();
  const auto check_position = [&](int index) { Ownership::check(model, place, Variable{index}); };
  Ownership::check(model, place, expression);
  expression.makers = {};
  merge_repeated_terms(expression);
  for (const auto& [variable, coefficient] : expression.linear) {
    check_position(variable);
    if (!std::isfinite(coefficient)) {
      throw Error(
          fmt::format("{}: the coefficient of {} is {}", place, variables[variable].name, coefficient));
    }
  }
  for (const auto& [first, second, coefficient] : expression.quadratic) {
    check_position(first);
    check_position(second);
    if (!std::isfinite(coefficient)) {
      throw Error(fmt::format("{}: the coefficient of {} * {} is {}", place, variables[first].name,
                              variables[second].name, coefficient));
    }
  }
  std::erase_if(expression.nonlinear, [](const NonlinearTerm& term) { return term.coefficient == 0; });
  for (const auto& [node, coefficient] : expression.nonlinear) {
    if (!node) throw Error(fmt::format("{}: a nonlinear term is empty", place));
    check_position(node->used.lowest);
    check_position(node->used.highest);
    if (!std::isfinite(coefficient) || !node->used.finite) {
      throw Error(fmt::format("{}: a nonlinear term in {} holds a number that is not finite", place,
                              variables[node->used.lowest].name));
    }
  }
  if (!std::isfinite(expression.constant)) {
    throw Error(fmt::format("{}: the constant is {}", place, expression.constant));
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
  makers_.reserve(variables);
  constraints_.reserve(constraints);
}

Variable Model::add_variable(Column column) {
  if (column.name.empty()) column.name = fmt::format("x{}", variables_.size());
  check_bounds("variable", column.name, column.lower, column.upper);
  check_type(column.name, column.type);
  if (!std::isfinite(column.start.value_or(0)) || !std::isfinite(column.priority)) {
    throw Error(fmt::format("variable {}: the start and the priority must be finite", column.name));
  }
  if (mark_.value == 0) mark_.value = draw_mark();
  const int index = static_cast<int>(variables_.size());
  makers_.resize(index + 1);  // First, so that a lack of memory leaves no variable without its maker.
  makers_[index] = mark_.value;
  variables_.push_back(std::move(column));
  return {index, mark_.value};
}

Variable Model::variable(int index) const {
  Ownership::check(*this, "the model", Variable{index});
  return {index, makers_[index]};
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
  const NoTraps no_traps;
  normalise(constraint.body, place, *this);
  check_bounds("constraint", constraint.name, constraint.lower, constraint.upper);
  if (constraint.when) {
    Ownership::check(*this, place, constraint.when->binary);
    constraint.when->binary.maker = 0;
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
  for (auto& [variable, weight] : set.members) {
    Ownership::check(*this, place, variable);
    variable.maker = 0;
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
  const NoTraps no_traps;
  normalise(objective, "the objective", *this);
  objective_ = std::move(objective);
  sense_ = Sense::minimize;
}

void Model::maximize(Expression objective) {
  minimize(std::move(objective));
  sense_ = Sense::maximize;
}

Column& Model::column(Variable variable) {
  Ownership::check(*this, "the model", variable);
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
