// Writes a convex function as a sum of convex terms, as many and as simple as can be found. One cut for each
// of k terms approximates the sum as well as a number of cuts on the whole that is exponential in k (Hijazi,
// Bonami and Ouorou).
#pragma once

#include "nlp/expressions/curvature.hpp"

namespace bw::nlp {

struct ConvexSum {
  Expression linear;
  std::vector<Expression> terms;
};

// `function` must be convex on the box. If it cannot be split, or with `split` off, it is one term.
ConvexSum split_convex(const Expression& function, std::span<const Interval> box, bool split);

// Turns φ(g) ≤ b, as `function` ≤ 0, into g − φ⁻¹(b) ≤ 0 where φ rises and g is convex, since g may split.
struct InnerRow {
  Expression function;
  double rate = 1;  // Of its side with the side of the given row.
};
InnerRow without_outer_function(const Expression& function, std::span<const Interval> box);

// For a term that equals exp(g) with a convex g that splits, as a product of negative powers does: g.
std::optional<Expression> convex_logarithm(const Expression& term, std::span<const Interval> box);

}  // namespace bw::nlp
