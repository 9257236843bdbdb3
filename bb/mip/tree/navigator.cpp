#include "bb/mip/tree/navigator.hpp"

namespace bw::mip {

bool Navigator::apply_global_changes() {
  Domain& domain = subproblem_.domain;
  std::vector<BoundChange>& changes = subproblem_.learner.global_changes;
  std::erase_if(changes,
                [&](const BoundChange& change) { return change.holds_at(domain.global_bound(change.side)); });
  if (changes.empty()) return true;
  levels_.clear();
  domain.backtrack(0);
  for (const BoundChange& change : changes) domain.tighten(change);
  changes.clear();
  const bool feasible = domain.propagate();
  domain.commit();
  return feasible;
}

bool Navigator::go_to(const Node& node) {
  // A dive is not interrupted for global changes.
  const bool dives = is_at(node.is_from_disjunction() ? node.path->parent : node.path);
  if (!dives && !apply_global_changes()) return false;

  missing_.clear();
  const Path* common = &node.path;
  for (; *common && !is_active(*common); common = &(*common)->parent) missing_.push_back(common);
  levels_.resize(*common ? (*common)->level + 1 : 0);
  Domain& domain = subproblem_.domain;
  domain.backtrack(levels_.empty() ? 0 : levels_.back().trail_end);
  rows_.resize(levels_.empty() ? 0 : levels_.back().rows_end);

  for (; !missing_.empty(); missing_.pop_back()) {
    if (!subproblem_.decide(missing_.back()->items())) return false;
    descend(*missing_.back());
  }
  if (domain.is_infeasible()) return false;
  subproblem_.relaxation.set_local_rows(rows_);
  return true;
}

void Navigator::descend(const Path& path) {
  std::ranges::copy(path->rows(), std::back_inserter(rows_));
  levels_.push_back({path, subproblem_.domain.position(), static_cast<int>(rows_.size())});
}

}  // namespace bw::mip
