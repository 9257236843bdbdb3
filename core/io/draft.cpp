#include "core/io/draft.hpp"

#include <fmt/core.h>

namespace bw::io {

int Draft::variable(std::string_view variable_name) {
  const auto [place, added] = column_index.try_emplace(variable_name, static_cast<int>(columns.size()));
  if (added) columns.push_back({.name = std::string(variable_name)});
  return place->second;
}

void Draft::make_integer(int index) {
  VariableType& type = columns[index].type;
  type = is_semi(type) ? VariableType::semi_integer : VariableType::integer;
}

void Draft::make_semi_continuous(int index) {
  VariableType& type = columns[index].type;
  type = is_integer(type) ? VariableType::semi_integer : VariableType::semi_continuous;
}

Model Draft::finish(std::string_view file) && {
  try {
    Model model;
    model.set_name(std::move(name));
    for (Column& column : columns) model.add_variable(std::move(column));
    for (Constraint& row : rows) model.add_constraint(std::move(row));
    for (SpecialOrderedSet& set : sets) model.add_special_ordered_set(std::move(set));
    sense == Sense::minimize ? model.minimize(std::move(objective)) : model.maximize(std::move(objective));
    return model;
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", file, error.what()));
  }
}

}  // namespace bw::io
