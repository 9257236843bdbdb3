#pragma once

#include <memory>

#include "bb/mip/node/views.hpp"

namespace bw::mip {

struct BranchingChoice {
  Fractional on = {-1, 0};
  // Proved lower bounds on the two children.
  double down_bound = -infinity;
  double up_bound = -infinity;
};

class BranchingRule {
 public:
  virtual ~BranchingRule() = default;
  // The relaxation is optimal, and is so again afterwards. A rule that finds a child empty adds the other
  // child's bound to `fixings`, and the node is then solved again instead of branched.
  virtual BranchingChoice choose(BranchingView& node, std::span<const Fractional> candidates,
                                 std::vector<BoundChange>& fixings) = 0;
};

std::unique_ptr<BranchingRule> make_first_fractional_rule();
std::unique_ptr<BranchingRule> make_most_fractional_rule();
std::unique_ptr<BranchingRule> make_reliability_rule();
// The rule that the option `branching` calls for.
std::unique_ptr<BranchingRule> make_branching_rule(Branching kind);

// Whether the upward child should be solved first.
bool prefers_up(const BranchingView& node, const BranchingChoice& choice);

}  // namespace bw::mip
