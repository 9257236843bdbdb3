#pragma once

#include "bb/mip/basics/disjunction.hpp"
#include "bb/mip/branching/strong_branching_budget.hpp"

namespace bw::mip {

// Reliability branching among the disjunctions that a handler proposes.
class DisjunctionRule {
 public:
  // The choice lacks the branches that were proved empty, and has the others' proven bounds.
  Disjunction choose(BranchingView& node, std::vector<Disjunction> candidates);

 private:
  StrongBranchingBudget budget_;
};

}  // namespace bw::mip
