#pragma once

#include "lp/interior/interior_solver.hpp"
#include "lp/simplex/settings.hpp"

namespace bw::lp {

// What an interior point must reach: a start for crossover or, without that, the tolerances themselves.
InteriorGoal interior_goal(const Problem& problem, const Settings& settings, bool crossover,
                           std::int64_t iteration_limit);

// Crossover from a point near the optimum, and the simplex iterations that remove its errors. The point's
// iterations and work are counted in.
Solution finish_at_vertex(const Problem& problem, const Settings& settings, const Solution& point,
                          std::int64_t iteration_limit, const Context& context);

}  // namespace bw::lp
