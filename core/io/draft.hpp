// A model while it is being read: parts arrive in any order and are found by name.
#pragma once

#include <string_view>
#include <vector>

#include "branchwork/model.hpp"
#include "core/io/name_index.hpp"

namespace bw::io {

struct Draft {
  // The variable of this name; a new name adds one.
  int variable(const NameIndex::Key& key);
  void make_integer(int index);
  void make_semi_continuous(int index);
  // Removes this variable if it is fixed at 1 and only has a cost. Names cannot be looked up afterwards.
  void fold_into_constant(std::string_view variable_name);
  Model finish(std::string_view file) &&;

  std::string name;
  Sense sense = Sense::minimize;
  Expression objective;
  std::vector<Column> columns;
  NameIndex column_index;
  std::vector<Constraint> rows;
  std::vector<SpecialOrderedSet> sets;
};

inline bool is_integer(VariableType type) {
  return type == VariableType::integer || type == VariableType::semi_integer;
}
inline bool is_semi(VariableType type) {
  return type == VariableType::semi_continuous || type == VariableType::semi_integer;
}

}  // namespace bw::io
