// Branch and cut with checkpoints, and on several ranks.
//
// Only rank 0 of the first run processes the root. Its TreeModel goes into every checkpoint and to every
// other rank, so open nodes keep their meaning whatever presolve and the cuts would do next time.
// A run that ends in the root saves only its best point, from which the next run starts the root anew.
#pragma once

#include "bb/mip/environment.hpp"
#include "branchwork/search_setup.hpp"

namespace bw::tree {
class Ranks;
}

namespace bw::mip {

class Persistence {
 public:
  // Does what branch_and_cut does, and heeds the options `checkpoint` and `resume` and the cluster,
  // which must be a tree::Ranks.
  static MipOutcome run(const Run& run);

  // The tree calls it just before its search, which it completes the controls of.
  void enter_tree(const TreeModel& model, const MipOutcome& so_far, SearchControls& controls);
  std::uint64_t fingerprint() const { return fingerprint_; }

 private:
  explicit Persistence(const Run& run);

  bool follows() const;
  MipOutcome lead();
  MipOutcome follow();
  MipOutcome solve_from_root(const std::optional<std::vector<double>>& start);
  MipOutcome search_from(const TreeModel& model, MipOutcome so_far);
  void save_without_tree(MipOutcome& outcome) const;

  Run run_;
  tree::Ranks* ranks_;
  std::uint64_t fingerprint_;
  std::optional<Status> halt_;  // The limit for which the tree was stopped at once.
  bool entered_tree_ = false;
};

}  // namespace bw::mip
