// The numerical factorisation M = LDLᵀ without pivoting, for definite and quasi-definite matrices, which
// have one in every order (Vanderbei). All indices are in the order of the pivots.
//
// It looks left, as Ng and Peyton's does: a panel gathers the updates of its descendants as matrix
// products, and is then factorised. Threads take different subtrees, and divide the rows of a large panel.
// Each entry gets the same updates in the same order whoever computes it, so the bits do not depend on
// the number of threads.
#pragma once

#include <functional>
#include <memory>

#include "core/linalg/supernodes.hpp"
#include "core/parallel/team.hpp"

namespace bw::linalg {

// Some columns of the matrix, as zeros to which their lower triangle is to be added.
struct PanelColumns {
  int first;
  int end;
  const int* place;  // Of each row within a column.
  double* block;
  std::ptrdiff_t stride;

  double* column(int j) const { return block + (j - first) * stride; }
};

// Threads call it at once, for different columns.
using Assembler = std::function<void(const PanelColumns&)>;

class Factors {
 public:
  explicit Factors(Supernodes structure);
  Factors(Factors&& other) noexcept;
  ~Factors();

  // With `mend`, a pivot should have the sign of its diagonal entry: one that has not, or is lost in
  // rounding, is replaced and counted. Returns the count, or nothing at a limit.
  std::optional<int> factorize(const Assembler& assemble, bool mend, const Team& team, const Watch& watch);
  std::span<const double> pivots() const { return pivots_; }
  void solve(std::span<double> x);

 private:
  class Run;
  struct Workspaces;

  Supernodes structure_;
  std::unique_ptr<double[]> blocks_;  // Untouched until the first factorisation, which a limit can stop.
  std::vector<double> pivots_;
  std::vector<double> inverse_pivots_;
  std::vector<double> gathered_;
  std::unique_ptr<Workspaces> workspaces_;
};

}  // namespace bw::linalg
