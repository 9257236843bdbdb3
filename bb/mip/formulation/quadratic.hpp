// Ways to restate a task with a quadratic objective so that branch and cut can prove more, or sooner.
#pragma once

#include "bb/mip/problem/task.hpp"
#include "branchwork/options.hpp"
#include "core/context.hpp"

namespace bw::mip {

// Adds σ(x² − x)/2, which is zero at 0 and 1, for each of the binaries with its own σ.
Problem with_binary_curvature(const Problem& problem, std::span<const int> binaries,
                              std::span<const double> shifts);

// The same for each binary in the Hessian, with about the least common σ that makes the problem convex.
// False, with nothing changed, if no σ does.
bool convexify_binaries(Problem& problem, const Limits& limits);

// Solves each node of a nonconvex problem to a local optimum.
void use_local_relaxation(MipTask& task, const Options& options);

// For a convex diagonal Hessian: moves each square into a variable t ≥ h x²/2 that tangents bound from
// below, so that nodes are linear. Where a binary z = 0 forces x = 0, the tangents are those of the
// perspective h x²/(2z) (Frangioni and Gentile). False, with nothing changed, where that would not pay.
bool linearise_separable_objective(MipTask& task, const Options& options, const Context& context);

}  // namespace bw::mip
