// The improving solutions of a solve over time, from which its primal gap and primal integral follow.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "branchwork/solve.hpp"

namespace bw {

/// An improving solution.
struct TimedObjective {
  double seconds = 0;  ///< Since the solve began.
  double objective = 0;
};

/// What a run's primal gap and primal integral are computed from.
struct PrimalRecord {
  Sense sense = Sense::minimize;
  std::vector<TimedObjective> incumbents = {};  ///< In order of time. The last is the run's answer.
  /// The model's known value; infinite if it is known to be infeasible or unbounded.
  std::optional<double> reference = {};
};

/// Notes the incumbents of one solve.
class BW_API IncumbentRecorder {
 public:
  /// Adds itself to the callbacks, which keep what they did, and starts its clock.
  explicit IncumbentRecorder(Callbacks& callbacks);

  /// Call it after the solve. The result's point comes last, also where no callback announced it.
  PrimalRecord record(const Result& result) const;

 private:
  std::shared_ptr<std::vector<TimedObjective>> incumbents_;
};

}  // namespace bw
