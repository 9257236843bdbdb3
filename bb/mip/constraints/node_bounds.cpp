#include "bb/mip/constraints/node_bounds.hpp"

namespace bw::mip {

Reason NodeBounds::record(std::span<const Side> reason) {
  sides_.clear();
  for (const Side side : reason) sides_.push_back(in_problem(side));
  return domain_.because_of(sides_);
}

bool NodeBounds::tighten(const BoundChange& change, std::span<const Side> reason) {
  if (is_infeasible()) return false;
  const BoundChange translated{in_problem(change.side), change.value};
  return domain_.holds(translated) || domain_.tighten(translated, record(reason));
}

bool NodeBounds::fail(std::span<const Side> reason) {
  return !is_infeasible() && domain_.fail(record(reason));
}

}  // namespace bw::mip
