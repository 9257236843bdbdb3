#include "bb/mip/constraints/set_handler.hpp"

namespace bw::mip {

bool SetHandler::all_hold(std::span<const double> x, int order) const {
  for (int set = 0; set < size(); ++set) {
    if (!fits(set, order, [&](int j) { return zero_.is_zero(x[j]) ? 0 : 1; })) return false;
  }
  return true;
}

Disjunction SetHandler::split(int set, int last_left, int first_right, std::span<const double> x,
                              const NodeBounds& bounds) const {
  const std::span<const int> all = members(set);
  const auto without = [&](std::span<const int> dropped, Side history) {
    Branch branch{.history = history, .distance = 0};
    for (const int j : dropped) {
      zero_.add_zero(bounds, j, branch);
      branch.distance += std::abs(x[j]);
    }
    return branch;
  };
  Disjunction disjunction = {without(all.subspan(last_left + 1), Side::lower(all[last_left])),
                             without(all.first(first_right), Side::upper(all[last_left]))};
  if (disjunction[1].distance < disjunction[0].distance) std::swap(disjunction[0], disjunction[1]);
  return disjunction;
}

std::vector<std::vector<int>> sets_of_order(const MipTask& task, int order) {
  std::vector<std::vector<int>> lists;
  for (const OrderedSet& set : task.sets) {
    if (set.order == order) lists.push_back(set.members);
  }
  return lists;
}

}  // namespace bw::mip
