#pragma once

#include "bb/minlp/nonlinear_constraints.hpp"
#include "core/relaxation.hpp"

namespace bw::minlp {

// SQP as the tree's relaxation. A node starts from its parent's point, multipliers, working set and
// quasi-Newton Hessian. With `options.convex` its verdicts and bounds are proved, and else only local.
std::unique_ptr<Relaxation> make_sqp_relaxation(std::shared_ptr<const Relaxed> relaxed, nlp::Start start,
                                                const Options& options);

}  // namespace bw::minlp
