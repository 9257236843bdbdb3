#pragma once

#include <optional>
#include <string>
#include <vector>

#include "branchwork/basics.hpp"

namespace bw {

/// A variable or a constraint at the returned point.
struct Entry {
  double value = 0;
  State state = State::free;
  double multiplier = 0;  ///< The objective's rate of change with the active bound, in the model's sense.
};

struct PooledSolution {  ///< An entry of Result::pool, with a value for each variable.
  double objective = 0;
  std::vector<double> values;
};

/// What one technique cost and gave.
struct TechniqueStatistics {
  std::string name;
  std::int64_t calls = 0;
  std::int64_t effect = 0;  ///< Reductions, cuts or solutions found.
  double seconds = 0;
};

/// The largest amounts by which a point misses the model as it was given. They are absolute, whatever the
/// tolerances make of them, and infinite where a row is undefined.
struct Violations {
  double bounds = 0;
  double rows = 0;
  double integrality = 0;  ///< 0 where it was not asked for, as under `relax`.
};

/// What every solver returns: plain data that refers to nothing else. Values are in the model's own sense.
struct Result {
  Status status = Status::numerical_failure;
  std::string detail;  ///< A finer outcome in words, such as a weak minimum; never empty after a failure.
  Sense sense = Sense::minimize;
  std::optional<double> objective;  ///< Set if, and only if, the point is feasible.
  std::optional<double> bound;      ///< Set if proved: no solution is better.
  std::optional<double> gap;        ///< |objective − bound| / |objective|, where both are set.
  std::int64_t nodes = 0;
  std::int64_t iterations = 0;
  double seconds = 0;
  int threads = 1;

  /// In the model's order; empty if there is no point to show. With integers, states and multipliers
  /// come from a last solve with the integers fixed.
  std::vector<Entry> variables;
  std::vector<Entry> constraints;

  /// Evidence, where a continuous solver has it. Unbounded: a direction over the variables.
  /// Infeasible: Farkas multipliers over the constraints.
  std::vector<double> ray;

  std::vector<PooledSolution> pool;  ///< The best solutions, best first, if `pool_size` exceeds 1.
  std::vector<TechniqueStatistics> statistics;

  /// Counted operations, each of roughly a nanosecond. Unlike `seconds`, it repeats whenever the solve does.
  std::int64_t work = 0;
  std::optional<Violations> violations = {};  ///< Set if there is a point to show, feasible or not.
};

}  // namespace bw
