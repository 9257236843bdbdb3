// Conflict analysis (Achterberg): traces a failure back through the trail to a few bounds on integers
// that cannot hold together, stopping at the first unique implication point of the last decision.
#pragma once

#include "bb/mip/basics/cut.hpp"
#include "bb/mip/domain/domain.hpp"

namespace bw::mip {

class ConflictAnalysis {
 public:
  // Each finds a conflict, latest bound first, and returns false if there is no short one. An empty
  // conflict means that the global bounds fail. `level` is where the last decision stands on the trail.
  bool explain_failure(Domain& domain, int level);
  bool explain_violation(Domain& domain, const Cut& proof, int level);

  std::span<const BoundChange> conflict() const { return conflict_; }

 private:
  struct Contribution {
    double amount;  // What the local bound adds to the least activity over the global one.
    int entry;
  };

  bool resolve(Domain& domain, int level);
  bool add_reason(Domain& domain, Reason reason, int entry);
  bool add_row_reason(Domain& domain, std::span<const int> indices, std::span<const double> values,
                      double limit, int entry);
  void push(int entry);
  void reset(const Domain& domain);

  std::vector<int> open_;  // A max-heap of trail entries still to be looked at.
  std::vector<std::uint8_t> seen_;
  std::vector<Contribution> contributions_;
  std::vector<BoundChange> conflict_;
};

}  // namespace bw::mip
