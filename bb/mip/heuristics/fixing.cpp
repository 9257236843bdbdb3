#include "bb/mip/heuristics/fixing.hpp"

namespace bw::mip {
namespace {

// A search is not worth starting if the fixings fall short of the rate by this much.
constexpr double largest_shortfall = 0.3;

// What the cutoff says of each variable alone. To propagate it throughout would let the first fixings use up
// the objective, and force all later ones to their cheapest values.
void bound_by_cutoff(const HeuristicView& node, Domain& domain) {
  const double room = node.cutoff() - node.least_objective();
  if (room == infinity) return;
  const std::vector<double>& cost = node.structure().problem.cost;
  for (const int j : node.structure().integers) {
    if (cost[j] == 0) continue;
    const double origin = node.domain().global_bound(Side::least(j, cost[j]));
    if (const auto change = bound_from_reduced_cost(j, origin, cost[j], room)) domain.tighten(*change);
  }
}

}  // namespace

std::vector<int> open_integers(const HeuristicView& node) {
  const Domain& domain = node.domain();
  std::vector<int> open;
  std::ranges::copy_if(node.structure().integers, std::back_inserter(open), [&](int j) {
    return !node.structure().is_implied_integer(j) &&
           domain.global_bound(Side::lower(j)) < domain.global_bound(Side::upper(j));
  });
  return open;
}

std::optional<std::vector<BoundChange>> fix_in_order(HeuristicView& node, std::span<const Fractional> wanted,
                                                     double rate) {
  const Structure& structure = node.structure();
  Domain domain(structure);
  for (const int j : structure.integers) {
    for (const Side side : Side::both(j)) domain.tighten({side, node.domain().global_bound(side)});
  }
  bound_by_cutoff(node, domain);
  if (!domain.propagate()) return std::nullopt;
  domain.commit();

  std::vector<std::uint8_t> is_open(structure.problem.variables());
  for (const int j : open_integers(node)) is_open[j] = domain.is_fixed(j) ? 0 : 1;
  const auto open = static_cast<double>(std::ranges::count(is_open, 1));
  double left = rate * open;
  for (const auto& [j, value] : wanted) {
    if (left <= 0) break;
    if (domain.is_fixed(j) || value < domain.lower(j) || value > domain.upper(j)) continue;
    const int position = domain.position();
    if (!domain.fix(j, value) || !domain.propagate()) domain.backtrack(position);
    for (const TrailEntry& entry : domain.trail().subspan(position)) {
      const int changed = entry.change.variable();
      if (domain.is_fixed(changed)) left -= std::exchange(is_open[changed], 0);
    }
  }
  node.charge(domain.work());
  if (left > largest_shortfall * open) return std::nullopt;
  std::vector<BoundChange> bounds;
  for (const TrailEntry& entry : domain.trail()) {
    if (structure.is_integer(entry.change.variable())) bounds.push_back(entry.change);
  }
  return bounds;
}

std::vector<Fractional> in_order(std::vector<std::pair<double, int>> order, std::span<const double> point) {
  std::ranges::sort(order);
  std::vector<Fractional> wanted;
  wanted.reserve(order.size());
  for (const auto& [key, j] : order) wanted.push_back({j, std::round(point[j])});
  return wanted;
}

}  // namespace bw::mip
