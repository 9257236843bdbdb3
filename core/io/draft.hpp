// A model while it is being read: parts arrive in any order and are found by name.
#pragma once

#include <deque>
#include <string_view>
#include <vector>

#include "branchwork/model.hpp"
#include "core/io/name_index.hpp"

namespace bw::io {

struct Draft {
  // The variable of this name; a new name adds one.
  int variable(const NameIndex::Key& key);
  // Files mostly name variables in the order of their first appearance, which saves looking them up.
  std::optional<int> find_variable(std::string_view variable_name);
  void make_integer(int index);
  void make_semi_continuous(int index);
  // Removes this variable if it is fixed at 1 and only has a cost. Names cannot be looked up afterwards.
  void fold_into_constant(std::string_view variable_name);
  Model finish(std::string_view file) &&;

  std::string name;
  Sense sense = Sense::minimize;
  Expression objective;
  std::deque<Column> columns;  // A vector that doubles would touch three times the memory.
  NameIndex column_index;
  std::deque<Constraint> rows;
  std::vector<SpecialOrderedSet> sets;

 private:
  int last_found_ = 0;
};

inline bool is_integer(VariableType type) {
  return type == VariableType::integer || type == VariableType::semi_integer;
}
inline bool is_semi(VariableType type) {
  return type == VariableType::semi_continuous || type == VariableType::semi_integer;
}

}  // namespace bw::io
