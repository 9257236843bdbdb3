// A direction d along which a nonlinear model is unbounded from any of its feasible points.
//
// It is checked from the expressions' structure, so it needs no convexity. Each nonlinear term either moves
// the harmless way (monotonicity.hpp), which linear conditions on d ensure, or is a norm, which grows by at
// most ‖Rd‖. Some unbounded models have no such ray: min −x subject to x² ≤ y is one.
#pragma once

#include "branchwork/options.hpp"
#include "core/context.hpp"
#include "nlp/expressions/convexity.hpp"

namespace bw::nlp {

// Empty if none is found. It keeps the sets' members where they are, and holds for every indicator row.
std::vector<double> find_ray(const Model& model, const Convexity& convexity, const Context& context);

// The model without an objective, whose feasible points are the model's once restore_definitions has been
// applied. It has one more variable.
Model feasibility_model(const Model& model, const Convexity& convexity);

}  // namespace bw::nlp
