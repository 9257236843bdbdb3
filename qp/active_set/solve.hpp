#pragma once

#include "core/context.hpp"
#include "core/problem.hpp"
#include "qp/basics/settings.hpp"

namespace bw::qp {

// Either may be empty. Without states, the working set is guessed from the point.
struct Start {
  std::span<const double> x = {};
  std::span<const State> states = {};
};

// One solve by the primal method, on the factorisation that `settings` name, with its verdict verified.
// No bounds may be crossed.
Solution solve_by_active_set(const Problem& problem, const HessianProduct& product, const Start& start,
                             const Settings& settings, const Context& context);

}  // namespace bw::qp
