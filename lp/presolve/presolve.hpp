// Presolve: a smaller problem with the same optimal value, and the way back from it.
#pragma once

#include <optional>

#include "branchwork/result.hpp"
#include "core/context.hpp"
#include "core/problem.hpp"
#include "lp/presolve/postsolve.hpp"

namespace bw {

struct Options;

struct FreeWays {
  bool down = false;
  bool up = false;
};

struct PresolveSettings {
  // Use integrality. Postsolve then restores values only, without multipliers or a basis.
  bool integers = false;
  // Allow reductions that lose feasible points as long as an optimal one is left.
  bool dual_reductions = true;
  // Per variable, or empty. These also occur in constraints that presolve cannot see, so they stay as
  // columns with the same meaning and get no dual reduction; their bounds may tighten.
  std::span<const std::uint8_t> keep = {};
  // Per variable, or empty. For a kept one: the ways in which it can move without harming those constraints.
  std::span<const FreeWays> free_ways = {};
  // A known optimum, carried through every reduction and moved where a dual reduction allows it.
  // An Error names the first reduction that loses it.
  std::span<const double> debug_point = {};
};

struct Presolved {
  // Infeasible, if proved. A column that shows unboundedness is left in for the solver.
  std::optional<Status> verdict;
  Problem problem;  // `integer` is 2 for a continuous variable that may be taken to be whole.
  Postsolve postsolve;
  std::vector<TechniqueStatistics> statistics;
  std::vector<double> debug_point;
  std::int64_t work = 0;  // As Relaxation::work.
};

// Deterministic, unless a limit stops it early; the result is valid then too.
Presolved presolve(const Problem& problem, const Options& options, const PresolveSettings& settings,
                   const Limits& limits);

}  // namespace bw
