// At 0 and 1, d·(x − x²)/2 is zero. Adding it for each binary leaves the problem as it is, and changes the
// relaxation: with d > 0 a fractional value pays for its distance from both ends. The best d that keep the
// objective convex solve a semidefinite program (Billionnet and Elloumi). Over s = 2x − 1,
//
//   f = value + ⅛ (s, 1)ᵀ M (s, 1) ≥ value + ⅛ Σ d    whenever M − diag(d) ⪰ 0,    M = [S 2g; 2gᵀ 0],
//
// where rows and other bounds enter through their multipliers, and other variables are minimised out.
#pragma once

#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {

// The root's problem with such terms added, if they raise the bound and its tree looks large enough to
// repay the search for them. The root must be solved.
std::optional<Problem> shift_diagonal(Subproblem& root);

}  // namespace bw::mip
