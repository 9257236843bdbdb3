#pragma once

#include "nlp/expressions/curvature.hpp"

namespace bw::nlp {

// −1 or 1 if the expression is sure to tend to that infinity along d from any point of the box, else 0. Along
// d, all the terms of each sum must move the same way.
int divergence(const Expression& expression, std::span<const Interval> box, std::span<const double> d);

}  // namespace bw::nlp
