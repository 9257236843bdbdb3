#pragma once

#include "core/relaxation.hpp"
#include "nlp/sqp/sqp.hpp"

namespace bw::minlp {

// SQP as the tree's relaxation. A node starts from its parent's point, multipliers, working set and
// quasi-Newton Hessian. Unless `options.convex` is set, `optimal` and `infeasible` are only local.
std::unique_ptr<Relaxation> make_sqp_relaxation(std::shared_ptr<const nlp::Layout> layout, nlp::Start start,
                                                const Options& options);

}  // namespace bw::minlp
