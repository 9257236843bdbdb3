// Constraints over lists of variables, with the way back from a variable to its constraints.
#pragma once

#include <span>

#include "bb/mip/constraints/handler.hpp"

namespace bw::mip {

struct Incidence {
  // `ways` is by variable.
  Incidence(const std::vector<std::vector<int>>& lists, std::span<const FreeWays> ways);
  // For a task's own constraints, which a move toward zero never harms.
  Incidence(const std::vector<std::vector<int>>& lists, const Problem& problem);

  int size() const { return members.columns(); }
  std::span<const int> variables_of(int constraint) const { return members.indices(constraint); }
  std::span<const int> constraints_of(int j) const { return memberships.indices(j); }

  void declare(Declaration& declaration) const;  // All variables, as involved and watched.
  // As ConstraintList::subset.
  Incidence subset(std::span<const int> constraints, std::span<const int> renamed) const;

  SparseMatrix members;        // A column for each constraint. An entry's value is its position in the list.
  SparseMatrix memberships;    // The same by variable.
  std::vector<int> variables;  // Those in some list.
  std::vector<FreeWays> free_ways;
};

}  // namespace bw::mip
