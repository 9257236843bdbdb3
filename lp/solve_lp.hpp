#pragma once

#include <memory>

#include "core/context.hpp"
#include "core/problem.hpp"

namespace bw {

struct Options;
class Relaxation;

// Presolve, simplex and postsolve, with the answer verified on `problem` itself.
Solution solve_lp(const Problem& problem, const Options& options, const Context& context);

// The sparse simplex method on a copy of `problem`, without presolve.
std::unique_ptr<Relaxation> make_simplex_relaxation(const Problem& problem, const Options& options);

}  // namespace bw
