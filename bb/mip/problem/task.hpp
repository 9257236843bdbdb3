// What branch and cut is given and what it returns, both as minimisation.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "branchwork/result.hpp"
#include "core/problem.hpp"
#include "core/relaxation.hpp"

namespace bw::mip {

class ConstraintHandler;

// x[binary] = off forces x[variable] = 0. Indicators and semi-continuous variables come down to this where a
// variable has no bound that a linear row could use.
struct Switch {
  int binary;
  int off;
  int variable;
};

// At most `order` members are nonzero, and they are neighbours.
struct OrderedSet {
  int order;
  std::vector<int> members;
};

struct MipTask {
  Problem problem;  // Linear or convex.
  // All that is not a linear row. The driver adds those for `switches` and `sets`, and the user's.
  std::vector<std::shared_ptr<const ConstraintHandler>> handlers = {};
  std::vector<Switch> switches = {};
  std::vector<OrderedSet> sets = {};
  RowBatch first_cuts = {};  // Valid rows on the handlers' variables that keep the first relaxation bounded.

  // Replaces the LP or QP, and with it presolve, cuts and all reasoning on the objective. Its variables
  // are the problem's, and its first rows the problem's rows. A handler's `check` then gives
  // each solution's objective.
  std::function<std::unique_ptr<Relaxation>()> make_relaxation = {};
  bool exact = true;  // Whether the relaxation's values are true bounds; if not, nothing is proved.

  std::vector<double> start = {};        // Empty, or NaN where a variable has none. May be shorter than n.
  std::vector<double> priority = {};     // May be shorter than n.
  std::vector<double> debug_point = {};  // A known optimum that no step may lose, or empty.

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
