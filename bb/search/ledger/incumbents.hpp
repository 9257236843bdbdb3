// The best solutions so far, and the cutoff that follows from them.
//
// With z the value of the last solution to be kept, a node is wanted only if its bound is below
//   min(user's cutoff, z − max(absolute gap, gap·|z|), z − step + margin).
// The cutoff only falls, so whatever was pruned, by the search or inside the problem, has a bound at or
// above the present cutoff. That, and not z, is what an exhausted tree proves.
#pragma once

#include <vector>

#include "branchwork/search_engine.hpp"

namespace bw::tree {

using detail::AnySolution;

struct CutoffRule {
  double user_cutoff = infinity;
  double gap = 0;
  double absolute_gap = 0;
  double step = 0;
  int keep = 1;

  double cutoff_after(double value) const;
  // Raises a bound to the next value that a solution can take, given one that has `value`.
  double round_bound(double bound, double value) const;
};

class Incumbents {
 public:
  Incumbents(CutoffRule rule, detail::Tree& tree) : rule_(rule), tree_(tree), cutoff_(rule.user_cutoff) {}

  // Returns whether the solution is kept.
  bool offer(const AnySolution& solution);

  const CutoffRule& rule() const { return rule_; }
  const std::vector<AnySolution>& all() const { return solutions_; }
  AnySolution best() const {
    return solutions_.empty() ? AnySolution{nullptr, infinity} : solutions_.front();
  }
  double threshold() const;  // A solution must be below it to be kept.
  double cutoff() const { return cutoff_; }

  // The bound on the whole problem, from the lowest bound of an open node.
  double proven_bound(double lowest_open) const;

 private:
  CutoffRule rule_;
  detail::Tree& tree_;
  std::vector<AnySolution> solutions_;
  double cutoff_;
};

}  // namespace bw::tree
