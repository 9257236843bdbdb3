// A point at which a model's functions and their slopes are defined, as a start for SQP and a reference for
// tangents.
#pragma once

#include "nlp/expressions/domains.hpp"
#include "nlp/sqp/merit.hpp"

namespace bw::nlp {

// Moves x, within the linear rows and the variables' `bounds`, until each condition's argument is near 1 or
// as far from zero as the others allow. Empty if there is no condition, or the linear rows allow no point.
std::vector<double> point_inside_domains(const Model& model, std::span<const DomainCondition> conditions,
                                         const Bounds& bounds, std::vector<double> x, const Context& context);

// Our evaluation forgives a root's argument that rounding has made negative, but the user's own may not. So
// such a point moves inside by as little as will do, if `bounds` leave room.
void step_off_edges(const Model& model, std::span<const DomainCondition> conditions, const Bounds& bounds,
                    std::span<double> x);

}  // namespace bw::nlp
