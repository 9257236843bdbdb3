#pragma once

#include "bb/mip/domain/domain.hpp"
#include "bb/mip/problem/tree_model.hpp"

namespace bw::mip {

// A node's domain as a handler sees it: by the task's variables, of which it may name those that it declared.
class NodeBounds {
 public:
  NodeBounds(Domain& domain, const VariableMap& map) : domain_(domain), map_(map) {}

  double bound(Side side) const { return domain_.bound(in_problem(side)); }
  double lower(int j) const { return bound(Side::lower(j)); }
  double upper(int j) const { return bound(Side::upper(j)); }
  double global_bound(Side side) const { return domain_.global_bound(in_problem(side)); }
  bool is_fixed(int j) const { return lower(j) == upper(j); }
  bool is_integer(int j) const { return domain_.structure().is_integer(map_.in_problem[j]); }
  bool is_infeasible() const { return domain_.is_infeasible(); }

  // The present bounds on the sides in `reason` imply the change, or the failure; conflict analysis relies on
  // that. An integer's bound must be whole. Both return false once the node is infeasible.
  bool tighten(const BoundChange& change, std::span<const Side> reason);
  bool fail(std::span<const Side> reason);
  void charge(std::int64_t work) { domain_.charge(work); }

  Side in_problem(Side side) const { return side.of(map_.in_problem[side.variable()]); }

 private:
  Reason record(std::span<const Side> reason);

  Domain& domain_;
  const VariableMap& map_;
  std::vector<Side> sides_;
};

}  // namespace bw::mip
