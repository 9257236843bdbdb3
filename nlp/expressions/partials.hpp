// First and second partial derivatives of one operation with respect to its arguments a, b and c.
#pragma once

#include <array>

#include "core/expression_node.hpp"

namespace bw::nlp {

struct Partials {
  std::array<double, 3> first = {};
  std::array<double, 3> second = {};  // aa, ab, bb
};

// `value` is the operation's own at (a, b). At a kink this is one of the one-sided derivatives, or zero
// between them. A partial with respect to a constant argument may be NaN.
Partials partials(Operation operation, double a, double b, double value);

// Whether a partial of zero means that the argument has no say: the operation selects, or is constant in
// steps.
bool ignores_operands(Operation operation);

// Which of aa, ab and bb can be nonzero.
std::array<bool, 3> has_curvature(Operation operation);

}  // namespace bw::nlp
