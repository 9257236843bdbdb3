// A model while it is being read: parts arrive in any order and are found by name.
#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

#include "branchwork/model.hpp"

namespace bw::io {

// The keys point into the text being read.
using NameIndex = std::unordered_map<std::string_view, int>;

struct Draft {
  // The variable of this name; a new name adds one.
  int variable(std::string_view variable_name);
  void make_integer(int index);
  void make_semi_continuous(int index);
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
