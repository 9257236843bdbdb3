// Moves a worker's domain and local rows from one node to another, undoing only what the two do not share.
#pragma once

#include "bb/mip/node/subproblem.hpp"
#include "bb/mip/tree/node.hpp"

namespace bw::mip {

class Navigator {
 public:
  explicit Navigator(Subproblem& subproblem) : subproblem_(subproblem) {}

  // Puts the worker at the end of the node's path. False if no better solution lies there.
  bool go_to(const Node& node);
  // The local rows that the relaxation has gained since.
  std::span<const CutPointer> new_rows() const {
    return subproblem_.relaxation.local_rows().subspan(rows_.size());
  }
  // The worker now stands at `path`, one step below where go_to left it.
  void descend(const Path& path);

 private:
  struct Level {
    Path path;
    int trail_end;
    int rows_end;
  };

  bool is_at(const Path& path) const { return !levels_.empty() && levels_.back().path == path; }
  bool is_active(const Path& path) const {
    return path->level < std::ssize(levels_) && levels_[path->level].path == path;
  }
  bool apply_global_changes();

  Subproblem& subproblem_;
  std::vector<Level> levels_;
  std::vector<CutPointer> rows_;
  std::vector<const Path*> missing_;
};

}  // namespace bw::mip
