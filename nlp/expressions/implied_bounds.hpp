// Bounds on variables that rows imply (feasibility-based bound tightening). A box only ever shrinks, and
// never to nothing: if the rows cannot hold, it ends as a face of what it was, and others find that out.
#pragma once

#include "branchwork/model.hpp"
#include "nlp/expressions/interval.hpp"

namespace bw::nlp {

// Bounds each variable of Σ terms ∈ sides by the range of the others. A variable that only rounding keeps
// from being fixed is fixed, since a root of that rounding would not be small.
void tighten_by_row(std::span<const LinearTerm> terms, Interval sides, std::span<Interval> box);

// What all the rows leave of `box`, through the inverses of their functions and by completing squares.
std::vector<Interval> implied_box(const Model& model, std::span<const Interval> sides,
                                  std::vector<Interval> box);

}  // namespace bw::nlp
