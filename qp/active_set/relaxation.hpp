#pragma once

#include "core/relaxation.hpp"
#include "qp/basics/settings.hpp"

namespace bw::qp {

// Re-optimises a convex problem by the dual method, with the primal method behind it for starts that
// cannot be made dual feasible and for numerical trouble.
std::unique_ptr<Relaxation> make_active_set_relaxation(const Problem& problem, const Settings& settings);

}  // namespace bw::qp
