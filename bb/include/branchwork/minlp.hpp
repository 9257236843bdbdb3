// Branch and bound for nonlinear functions that are computed by the caller's code.
#pragma once

#include "branchwork/nlp.hpp"
#include "branchwork/solve.hpp"

namespace bw {

/// As solve, for a linear `model` to which `functions` add nonlinear terms. The result is `optimal` only if
/// `options.convex` is set. Unless `options.threads` is 1, the callbacks in `functions` are called from
/// several threads at once, so they must be thread-safe; those in `callbacks` never run concurrently.
/// Any number of solves may run at once.
BW_API Result solve_minlp(const Model& model, const NonlinearFunctions& functions,
                          const Options& options = {}, const Callbacks& callbacks = {});

}  // namespace bw
