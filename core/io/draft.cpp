#include "core/io/draft.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/limits.hpp"

namespace bw::io {
namespace {

// Visits each variable's index, except those in the objective's linear terms.
void for_each_use(Draft& draft, auto visit) {
  const auto visit_quadratic = [&](Expression& sum) {
    for (QuadraticTerm& term : sum.quadratic) {
      visit(term.first);
      visit(term.second);
    }
  };
  visit_quadratic(draft.objective);
  for (Constraint& row : draft.rows) {
    for (LinearTerm& term : row.body.linear) visit(term.variable);
    visit_quadratic(row.body);
    if (row.when) visit(row.when->binary.index);
  }
  for (SpecialOrderedSet& set : draft.sets) {
    for (SpecialOrderedSet::Member& member : set.members) visit(member.variable.index);
  }
}

}  // namespace

int Draft::variable(const NameIndex::Key& key) {
  const int index = column_index.add(key, static_cast<int>(columns.size()));
  if (index == std::ssize(columns)) columns.push_back({.name = std::string(key.name())});
  return index;
}

std::optional<int> Draft::find_variable(std::string_view variable_name) {
  for (const int guess : {last_found_, last_found_ + 1}) {
    if (guess < std::ssize(columns) && columns[guess].name == variable_name) return last_found_ = guess;
  }
  const std::optional<int> found = column_index.find(variable_name);
  last_found_ = found.value_or(0);
  return found;
}

void Draft::make_integer(int index) {
  VariableType& type = columns[index].type;
  type = is_semi(type) ? VariableType::semi_integer : VariableType::integer;
}

void Draft::make_semi_continuous(int index) {
  VariableType& type = columns[index].type;
  type = is_integer(type) ? VariableType::semi_integer : VariableType::semi_continuous;
}

void Draft::fold_into_constant(std::string_view variable_name) {
  const int folded = column_index.find(variable_name).value_or(-1);
  if (folded < 0) return;
  const Column& column = columns[folded];
  bool stays = column.lower != 1 || column.upper != 1 || column.type != VariableType::continuous;
  for_each_use(*this, [&](int index) { stays = stays || index == folded; });
  if (stays) return;
  for (LinearTerm& term : objective.linear) {
    if (term.variable == folded) objective.constant += term.coefficient;
  }
  std::erase_if(objective.linear, [&](const LinearTerm& term) { return term.variable == folded; });
  const auto close_gap = [&](int& index) { index -= index > folded ? 1 : 0; };
  for (LinearTerm& term : objective.linear) close_gap(term.variable);
  for_each_use(*this, close_gap);
  columns.erase(columns.begin() + folded);
}

Model Draft::finish(std::string_view file) && {
  try {
    std::size_t nonzeros = objective.quadratic.size();
    for (const Constraint& row : rows) nonzeros += row.body.linear.size() + row.body.quadratic.size();
    if (std::max({columns.size(), rows.size(), nonzeros}) > most_items)
      throw Error(
          fmt::format("the model is past the limit of {} variables, constraints or nonzeros", most_items));
    column_index = {};
    Model model;
    model.set_name(std::move(name));
    model.reserve(columns.size(), rows.size());
    for (Column& column : columns) model.add_variable(std::move(column));
    columns.clear();
    for (Constraint& row : rows) model.add_constraint(std::move(row));
    for (SpecialOrderedSet& set : sets) model.add_special_ordered_set(std::move(set));
    sense == Sense::minimize ? model.minimize(std::move(objective)) : model.maximize(std::move(objective));
    return model;
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", file, error.what()));
  }
}

}  // namespace bw::io
