// What branch and cut is given and what it returns, both as minimisation.
#pragma once

#include <functional>
#include <string>

#include "bb/mip/hidden_constraints.hpp"
#include "branchwork/result.hpp"
#include "core/problem.hpp"

namespace bw::mip {

// x[binary] = off forces x[variable] = 0. Indicators, sets and semi-continuity come down to this
// where a variable has no bound that a linear row could use.
struct Switch {
  int binary;
  int off;
  int variable;
};

struct MipTask {
  Problem problem;  // Linear or convex.
  std::vector<Switch> switches = {};
  std::vector<std::shared_ptr<const HiddenConstraints>> hidden = {};
  RowBatch first_cuts = {};  // Valid rows on involved variables that keep the first relaxation bounded.

  // Replaces the LP or QP, and with it presolve, cuts and all reasoning on the objective. Its variables
  // are the problem's, and its first rows the problem's rows. A hidden constraint's `judge` then gives
  // each solution's objective.
  std::function<std::unique_ptr<Relaxation>()> make_relaxation = {};
  bool exact = true;  // Whether the relaxation's values are true bounds; if not, nothing is proved.

  std::vector<double> start = {};     // Empty, or NaN where a variable has none. May be shorter than n.
  std::vector<double> priority = {};  // May be shorter than n.
  std::vector<double> witness = {};   // A known optimum that no step may lose, or empty.

  int model_variables = 0;        // The first so many variables are the user's.
  double sign = 1;                // The user's objective is sign times the problem's.
  const Model* source = nullptr;  // What a checkpoint must belong to.
  // A hash of whatever else the variables' meaning depends on, such as their scales; zero if nothing does.
  std::uint64_t formulation = 0;
};

struct MipOutcome {
  Status status = Status::numerical_failure;
  std::string detail;
  std::optional<std::vector<double>> solution;
  std::vector<double> ray;  // If unbounded: from the solution, but zero where presolve removed a variable.
  double objective = infinity;
  double bound = -infinity;
  std::int64_t nodes = 0;
  std::int64_t iterations = 0;
  std::int64_t work = 0;
  int threads = 1;
  std::vector<PooledSolution> pool;
  std::vector<TechniqueStatistics> statistics;
};

}  // namespace bw::mip
