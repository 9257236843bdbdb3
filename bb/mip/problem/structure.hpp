// What every worker reads about a problem, derived once and never changed.
#pragma once

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/problem/residues.hpp"
#include "core/problem.hpp"

namespace bw::mip {

// One-sided rows aᵀx ≤ limit for propagation.
struct PropagationRows {
  SparseMatrix rows;     // A column for each row.
  SparseMatrix by_side;  // For each side of each variable, the rows whose least activity it sets.
  std::vector<double> limit;
  int objective = -1;  // The row cᵀx ≤ cutoff − offset, if there is one.
};

// The mark in Problem::integer, as presolve sets it.
inline constexpr std::uint8_t implied_integer = 2;

struct Structure {
  // `linear_objective` says that offset + cᵀx bounds the true objective from below. `implied` rows
  // only propagate.
  Structure(const Problem& problem, bool linear_objective, std::span<const CutPointer> implied = {});

  bool is_integer(int j) const { return problem.integer[j] != 0; }
  // A continuous variable that presolve has shown to be whole in some optimum, once the others are.
  bool is_implied_integer(int j) const { return problem.integer[j] == implied_integer; }

  const Problem& problem;
  bool linear_objective;
  SparseMatrix by_row;
  std::vector<int> integers;  // Implied ones included.
  // How many rows a step down or up can violate.
  std::vector<int> down_locks;
  std::vector<int> up_locks;
  PropagationRows propagation;
  Residues residues;
};

}  // namespace bw::mip
