// The cone of the interior method's slacks s and their multipliers z: here s ≥ 0 and z ≥ 0, with the
// product s∘z taken entry by entry. The path-following steps know the cone only through these functions,
// and the Newton system through the weights z/s. Another symmetric cone would supply the same.
#pragma once

#include <vector>

#include "lp/interior/kkt_system.hpp"

namespace bw::lp {

// A point inside the cone, or a step.
struct ConePair {
  std::vector<double> slack;
  std::vector<double> dual;

  int size() const { return static_cast<int>(slack.size()); }
};

// The longest steps that stay in the cone, up to a large limit, and the entries that end them, or −1.
struct Boundary {
  PrimalDual length;
  int primal_entry = -1;
  int dual_entry = -1;
};

Boundary find_boundary(const ConePair& point, const ConePair& step);

// μ, the mean of s∘z, after steps of the given lengths.
double complementarity_after(const ConePair& point, const ConePair& step, PrimalDual length);

// The following set `targets`, the changes of s∘z that a Newton step is to make.
// The predictor aims at zero.
void aim_at_zero(const ConePair& point, std::vector<double>& targets);
// Mehrotra's corrector aims at `goal`, and makes up for the predictor's second-order term.
void aim_at_centre(const ConePair& point, const ConePair& predictor, double goal,
                   std::vector<double>& targets);
// Gondzio's corrector adds a pull on the products that would stray far from `goal` at longer steps.
void aim_at_outliers(const ConePair& point, const ConePair& step, PrimalDual length, double goal,
                     std::vector<double>& targets);

// Moves the point inward by as much as the whole step would leave the cone, or by `least`.
void make_room_for(const ConePair& step, PrimalDual least, ConePair& point);

// Mehrotra's lengths, at most 1: so near to the boundary that the blocking products keep a share of μ.
PrimalDual safe_lengths(const ConePair& point, const ConePair& step, const Boundary& boundary);

}  // namespace bw::lp
