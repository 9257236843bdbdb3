#include "bb/mip/heuristics/neighbourhood.hpp"

namespace bw::mip {
namespace {

// Below the least rate a neighbourhood is as hard as the problem, and above the most it holds nothing new.
constexpr double least_fixing_rate = 0.3;
constexpr double most_fixing_rate = 0.95;
constexpr double widening_step = 0.07;
constexpr double narrowing_share = 0.3;  // Of the integers that were left free.
// A search is not worth starting if the fixings fall short of the rate by this much.
constexpr double largest_shortfall = 0.3;

// The bounds on integers, or none.
std::vector<BoundChange> fix_in_order(HeuristicView& node, std::span<const Fractional> wanted, double rate) {
  const Structure& structure = node.structure();
  Domain domain(structure);
  for (const int j : structure.integers) {
    for (const Side side : Side::both(j)) domain.tighten({side, node.domain().global_bound(side)});
  }
  if (!domain.propagate()) return {};
  domain.commit();

  const auto unfixed = std::ranges::count_if(structure.integers, [&](int j) { return !domain.is_fixed(j); });
  double left = rate * static_cast<double>(unfixed);
  for (const auto& [j, value] : wanted) {
    if (left <= 0) break;
    if (domain.is_fixed(j) || value < domain.lower(j) || value > domain.upper(j)) continue;
    const int position = domain.position();
    if (!domain.fix(j, value) || !domain.propagate()) domain.backtrack(position);
    for (const TrailEntry& entry : domain.trail().subspan(position)) {
      const int changed = entry.change.variable();
      if (structure.is_integer(changed) && domain.is_fixed(changed)) --left;
    }
  }
  node.charge(domain.work());
  if (left > largest_shortfall * static_cast<double>(unfixed)) return {};
  std::vector<BoundChange> bounds;
  for (const TrailEntry& entry : domain.trail()) {
    if (structure.is_integer(entry.change.variable())) bounds.push_back(entry.change);
  }
  return bounds;
}

}  // namespace

void FixingRate::update(Status status) {
  if (is_pruned(status)) rate_ = std::max(least_fixing_rate, rate_ - widening_step);
  if (status == Status::node_limit || status == Status::work_limit)
    rate_ = std::min(most_fixing_rate, rate_ + narrowing_share * (1 - rate_));
}

std::optional<Status> search_neighbourhood(HeuristicView& node, std::span<const Fractional> wanted,
                                           double rate, std::int64_t work_limit) {
  const std::vector<BoundChange> bounds = fix_in_order(node, wanted, rate);
  return bounds.empty() ? std::nullopt : std::optional(node.search_within(bounds, work_limit));
}

std::vector<Fractional> in_order(std::vector<std::pair<double, int>> order, std::span<const double> point) {
  std::ranges::sort(order);
  std::vector<Fractional> wanted;
  wanted.reserve(order.size());
  for (const auto& [key, j] : order) wanted.push_back({j, std::round(point[j])});
  return wanted;
}

}  // namespace bw::mip
