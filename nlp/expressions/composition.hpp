// The curvature of a function of one argument, from that of the argument.
#pragma once

#include "nlp/expressions/curvature.hpp"

namespace bw::nlp {

Curvature scaled(double factor, const Curvature& g);
Curvature composed(Operation operation, const Curvature& g);
Curvature raised(const Curvature& g, double exponent);

// Whether the quadratic terms are positive semidefinite; with `whole`, whether the polynomial is a sum of
// squares, its linear terms and constant included.
bool is_semidefinite(const Expression& polynomial, bool whole);

}  // namespace bw::nlp
