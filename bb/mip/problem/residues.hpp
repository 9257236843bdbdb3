// What equations over integers say of each variable alone: x ≡ residue (mod modulus).
//
// In Σ a_j·x_j = b with x_j = r_j + m_j·z_j, all terms but one are multiples of g = gcd(a_j·m_j) once their
// residues are taken off, so a_k·x_k ≡ b − Σ a_j·r_j (mod g). The Chinese remainder theorem joins the classes
// that several equations give.
#pragma once

#include <cstdint>

#include "core/problem.hpp"

namespace bw::mip {

struct ResidueClass {
  std::int64_t residue = 0;
  std::int64_t modulus = 1;
};

struct Residues {
  std::vector<ResidueClass> classes;  // By variable; empty if none is known.
  std::vector<int> variables;         // Those with a modulus above 1.
  bool is_contradictory = false;
};

Residues find_residues(const Problem& problem, const SparseMatrix& by_row);

}  // namespace bw::mip
