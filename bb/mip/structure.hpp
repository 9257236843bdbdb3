// What every worker reads about a problem, derived once and never changed.
#pragma once

#include "bb/mip/task.hpp"

namespace bw::mip {

// One-sided rows aᵀx ≤ limit for propagation.
struct PropagationRows {
  SparseMatrix rows;     // A column for each row.
  SparseMatrix by_side;  // For each side of each variable, the rows whose least activity it sets.
  std::vector<double> limit;
  int objective = -1;  // The row cᵀx ≤ cutoff − offset, if there is one.
};

struct Structure {
  // `linear_objective` says that offset + cᵀx bounds the true objective from below.
  Structure(const Problem& problem, std::vector<Switch> switches, bool linear_objective);

  bool is_integer(int j) const { return problem.integer[j] != 0; }

  const Problem& problem;
  std::vector<Switch> switches;
  bool linear_objective;
  SparseMatrix by_row;
  std::vector<int> integers;  // Implied ones included.
  // How many rows a step down or up can violate.
  std::vector<int> down_locks;
  std::vector<int> up_locks;
  PropagationRows propagation;
  std::vector<std::vector<int>> switches_of;  // By variable, either end; empty without switches.
};

}  // namespace bw::mip
