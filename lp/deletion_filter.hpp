// An irreducible infeasible subsystem by deletion (Chinneck): a bound goes for good if the rest is
// still infeasible without it. Bounds are tried in blocks that grow while that succeeds, and whatever a
// proof of infeasibility does not use goes at once.
#pragma once

#include <functional>

#include "core/context.hpp"
#include "core/problem.hpp"
#include "lp/simplex/settings.hpp"

namespace bw::lp {

// Entry 2k stands for the lower bound of variable or row k, and entry 2k + 1 for its upper bound.
enum class Membership : std::uint8_t { out, candidate, permanent };
using Subsystem = std::vector<Membership>;

enum class Feasibility : std::uint8_t { feasible, infeasible, unknown };

// After finding a subsystem infeasible, it may take out the candidates that its proof does without.
using FeasibilityOracle = std::function<Feasibility(Subsystem&)>;

// Shrinks an infeasible subsystem, rows first. False if a limit or an unknown answer may have left it
// larger than it need be.
bool deletion_filter(Subsystem& subsystem, const FeasibilityOracle& oracle, const Limits& limits);

// Hot simplex solves of the problem's rows and bounds, without integrality. `limits` must outlive it.
FeasibilityOracle simplex_oracle(Problem problem, const Settings& settings, const Limits& limits);

}  // namespace bw::lp
