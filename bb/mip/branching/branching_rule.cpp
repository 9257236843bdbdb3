#include "bb/mip/branching/branching_rule.hpp"

#include "bb/mip/tolerances.hpp"

namespace bw::mip {

std::unique_ptr<BranchingRule> make_branching_rule(const Environment& environment) {
  const Branching kind = environment.options.branching;
  std::unique_ptr<BranchingRule> rule = kind == Branching::first_fractional  ? make_first_fractional_rule()
                                        : kind == Branching::most_fractional ? make_most_fractional_rule()
                                                                             : make_reliability_rule();
  return environment.callbacks.branching_rule ? make_user_rule(std::move(rule)) : std::move(rule);
}

bool prefers_up(Subproblem& node, const BranchingChoice& choice) {
  const auto [j, value] = choice.on;
  const double f = fraction(value);
  switch (node.environment.options.branch_direction) {
    case BranchDirection::down:
      return false;
    case BranchDirection::up:
      return true;
    case BranchDirection::toward_start:
      if (const double start = node.environment.start[j]; !std::isnan(start))
        return std::round(start) > value;
      [[fallthrough]];
    case BranchDirection::nearest:
      return f >= 0.5;
    case BranchDirection::automatic:
      break;
  }
  // Curvature makes the cheaper child the likelier home of the optimum. In a linear problem the child
  // that settles more of the other variables reaches a solution or a failure sooner.
  const Pseudocosts& history = node.pseudocosts;
  const double down_gain = history.gain(upper_side(j)) * f + negligible;
  const double up_gain = history.gain(lower_side(j)) * (1 - f) + negligible;
  if (!node.environment.structure.linear_objective) return up_gain <= down_gain;
  return (1 + history.inferences(lower_side(j))) / up_gain >=
         (1 + history.inferences(upper_side(j))) / down_gain;
}

}  // namespace bw::mip
