#pragma once

#include <memory>

#include "core/context.hpp"
#include "core/problem.hpp"

namespace bw {

struct Options;
class Relaxation;

// Any continuous linear or quadratic problem, by the solver that options.relaxation and its shape call
// for. `start` is a first guess at x, or empty.
Solution solve_continuous(const Problem& problem, const Options& options, const Context& context,
                          std::span<const double> start = {});

// Whether the Hessian is positive semidefinite, up to rounding.
// It is also false if a limit stops the test.
bool is_convex(const Problem& problem, const Limits& limits = {});

// A dense or sparse relaxation of a copy of `problem`, which must be linear or convex.
std::unique_ptr<Relaxation> make_relaxation(const Problem& problem, const Options& options);

}  // namespace bw
