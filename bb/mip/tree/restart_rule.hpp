// When to give a tree up and start again from the root, with the bounds and pseudo-costs that it has brought.
//
// A leaf at depth d closes the share 2⁻ᵈ of a balanced tree, so the nodes so far over the closed share
// estimate the size of the whole (Kilby, Slaney, Thiébaux and Walsh). A restart pays if much is left and
// presolve has much to remove, or if the tree has hardly begun (Anderson, Hendel, Le Bodic and Viernickel).
#pragma once

#include <atomic>

#include "bb/mip/node/subproblem.hpp"

namespace bw::mip {

class RestartRule {
 public:
  // `root_work` is what a restart would cost.
  RestartRule(const Environment& environment, bool is_allowed, std::int64_t root_work);

  // Any worker may call these.
  void count_node(int depth, bool is_leaf, std::int64_t work);
  bool asks_for_restart(const Domain& domain);
  bool has_asked() const { return has_asked_; }

 private:
  const Environment& environment_;
  bool is_allowed_;
  std::int64_t root_work_;
  std::atomic<std::int64_t> nodes_ = 0;
  std::atomic<std::int64_t> work_ = 0;
  std::atomic<double> closed_share_ = 0;
  std::atomic<std::int64_t> next_question_;
  std::atomic<bool> has_asked_ = false;
};

}  // namespace bw::mip
