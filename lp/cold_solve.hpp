// Solves a linear problem from nothing, by the method that the options name or by a race of the methods.
//
// The dual simplex method always starts. The interior method's analysis goes in steps, each taken once the
// simplex method has done work in proportion, and ends with a prediction. If the simplex method outruns its
// share of that, the interior method takes over; if that fails, the simplex method goes on where it stood.
//
// With more threads the interior method starts early, beside the simplex method. In a deterministic solve
// the rule above still names the winner, so that the answer and its counts are those of one thread.
// Otherwise the first verdict wins, and a third thread runs the primal simplex method.
#pragma once

#include "core/context.hpp"
#include "core/problem.hpp"
#include "lp/simplex/settings.hpp"

namespace bw::lp {

// Is told the work so far now and then, on the caller's thread and at the same points on every run, and may
// do other things meanwhile. True ends the solve as `interrupted`.
using Interlude = std::function<bool(std::int64_t work)>;

struct ColdPlan {
  Settings settings;
  int threads = 1;  // As the option.
  bool crossover = true;
  // If the interior method wins a race with `infeasible`, add the point where the simplex method stood.
  bool shows_violations = true;
  Interlude interlude = {};  // Only in a race.
};

// The answer has not been checked against `problem`, unless it is the interior method's own.
Solution solve_cold(const Problem& problem, const Options& options, const ColdPlan& plan,
                    const Context& context);

// For the root of a tree: no presolve, and always a basis. An optimum's `states` are for
// Relaxation::set_states, whose next solve confirms them.
Solution find_optimal_basis(const Problem& problem, const Options& options, const Context& context,
                            int threads, Interlude interlude = {});

}  // namespace bw::lp
