#include "bb/mip/tree/navigator.hpp"

namespace bw::mip {

bool Navigator::apply_global_changes() {
  Domain& domain = subproblem_.domain;
  std::erase_if(subproblem_.global_changes,
                [&](const BoundChange& change) { return change.holds_at(domain.global_bound(change.side)); });
  if (subproblem_.global_changes.empty()) return true;
  levels_.clear();
  domain.backtrack(0);
  for (const BoundChange& change : subproblem_.global_changes) domain.tighten(change);
  subproblem_.global_changes.clear();
  const bool feasible = domain.propagate();
  domain.commit();
  return feasible;
}

bool Navigator::go_to(const Path& path) {
  // A dive is not interrupted for global changes.
  if (!is_at(path) && !apply_global_changes()) return false;

  missing_.clear();
  const Path* shared = &path;
  for (; *shared && !is_active(*shared); shared = &(*shared)->parent) missing_.push_back(shared);
  levels_.resize(*shared ? (*shared)->level + 1 : 0);
  Domain& domain = subproblem_.domain;
  domain.backtrack(levels_.empty() ? 0 : levels_.back().trail_end);

  for (; !missing_.empty(); missing_.pop_back()) {
    if (!subproblem_.decide(missing_.back()->items())) return false;
    descend(*missing_.back());
  }
  return !domain.is_infeasible();
}

void Navigator::descend(const Path& path) { levels_.push_back({path, subproblem_.domain.position()}); }

}  // namespace bw::mip
