#include "bb/mip/branching/branching_rule.hpp"

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {

std::unique_ptr<BranchingRule> make_branching_rule(Branching kind) {
  switch (kind) {
    case Branching::first_fractional:
      return make_first_fractional_rule();
    case Branching::most_fractional:
      return make_most_fractional_rule();
    case Branching::reliability:
      break;
  }
  return make_reliability_rule();
}

bool prefers_up(const BranchingView& node, const BranchingChoice& choice) {
  const auto [j, value] = choice.on;
  const double f = fraction(value);
  switch (node.options().branch_direction) {
    case BranchDirection::down:
      return false;
    case BranchDirection::up:
      return true;
    case BranchDirection::toward_start:
      if (const double start = node.start_value(j); !std::isnan(start)) return std::round(start) > value;
      [[fallthrough]];
    case BranchDirection::nearest:
      return f >= 0.5;
    case BranchDirection::automatic:
      break;
  }
  // Curvature makes the cheaper child the likelier home of the optimum. In a linear problem the child
  // that settles more of the other variables reaches a solution or a failure sooner.
  const Pseudocosts& history = node.pseudocosts();
  const double down_gain = history.gain(Side::upper(j)) * f + negligible;
  const double up_gain = history.gain(Side::lower(j)) * (1 - f) + negligible;
  if (!node.structure().linear_objective) return up_gain <= down_gain;
  return (1 + history.inferences(Side::lower(j))) / up_gain >=
         (1 + history.inferences(Side::upper(j))) / down_gain;
}

}  // namespace bw::mip
