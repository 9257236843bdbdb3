// What the multipliers of a linear relaxation prove over a node's box, recomputed from the rows themselves.
#pragma once

#include <span>

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/domain/domain.hpp"
#include "core/relaxation.hpp"
#include "lp/dual_bound.hpp"

namespace bw::mip {

class MultiplierProof {
 public:
  MultiplierProof(Domain& domain, double feasibility_tolerance)
      : domain_(domain), feasibility_tolerance_(feasibility_tolerance) {}

  // `solver` has the problem's rows and then `cuts`. After optimal or cutoff this gives a bound on a linear
  // objective, and after infeasible it gives infinity. Without a proof it gives −infinity.
  double prove(const Relaxation& solver, std::span<const CutPointer> cuts, Status status);

  // The rest speak of the last proof.
  double rate(int j) const { return sum_.rate(j); }
  // The proof as one row, for the points with an objective below `cutoff`. It is local if a row of it is.
  // False if missing bounds spoil it. x is the solver's point.
  bool as_row(double cutoff, std::span<const double> x, Cut& row);

 private:
  // Returns by how much the sum of the rows must fail to prove infeasibility.
  double add_rows(std::span<const CutPointer> cuts, std::span<const double> multipliers, double scale);

  Domain& domain_;
  double feasibility_tolerance_;
  lp::DualBound sum_;
  bool has_objective_ = false;
  Scope scope_ = Scope::improving;
};

}  // namespace bw::mip
