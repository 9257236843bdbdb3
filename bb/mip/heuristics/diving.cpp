// Diving: bound one fractional variable, propagate, solve, and repeat, turning back one step at a
// failure. Successive dives take turns among the usual rules for the variable and its direction.
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

enum class Rule : std::uint8_t { pseudocost, vector_length, guided, locks, fractional, largest };
constexpr int rules = 6;

struct Step {
  bool up;
  double cost;  // The cheapest step is taken.
};

Step rate(Rule rule, Subproblem& node, const Fractional& candidate, std::span<const double> incumbent) {
  const Structure& structure = node.environment.structure;
  const int j = candidate.variable;
  const double f = fraction(candidate.value);
  const auto distance = [f](bool up) { return up ? 1 - f : f; };
  switch (rule) {
    case Rule::pseudocost: {
      const double down_gain = node.pseudocosts.gain(upper_side(j)) * f;
      const double up_gain = node.pseudocosts.gain(lower_side(j)) * (1 - f);
      const bool up = f > 0.7 || (f >= 0.3 && up_gain < down_gain);
      return {up, (negligible + (up ? up_gain : down_gain)) / (negligible + (up ? down_gain : up_gain))};
    }
    case Rule::vector_length: {
      const double cost = structure.problem.cost[j];
      return {cost >= 0,
              distance(cost >= 0) * (std::abs(cost) + proof_margin) / (structure.problem.a.length(j) + 1)};
    }
    case Rule::locks: {
      const bool up = structure.up_locks[j] == structure.down_locks[j]
                          ? f > 0.5
                          : structure.up_locks[j] < structure.down_locks[j];
      return {up, (up ? structure.up_locks : structure.down_locks)[j] + distance(up)};
    }
    case Rule::largest:
      return {true, 1 - f};
    case Rule::guided:
    case Rule::fractional:
      break;
  }
  const bool up = rule == Rule::guided && !incumbent.empty() ? incumbent[j] > candidate.value : f > 0.5;
  return {up, distance(up) < 0.01 ? 1 + distance(up) : distance(up)};
}

class Diving final : public Heuristic {
 public:
  explicit Diving(int first_rule) : dives_(first_rule) {}

  void run(Subproblem& node, std::int64_t work_limit) override {
    const auto rule = static_cast<Rule>(dives_++ % rules);
    // A dive that is cut short gives nothing, and the first solution is worth a long one.
    const bool seeks_first = node.cutoff() == infinity && node.environment.nesting == 0;
    const std::int64_t last_work = node.work() + (seeks_first ? 10 : 1) * work_limit;
    const Trial trial(node);
    // Among unbounded integers a dive may never end.
    std::size_t steps_left = 50 + 10 * node.environment.structure.integers.size();
    while (steps_left-- > 0 && node.work() < last_work && !node.environment.context.limits.reached()) {
      node.find_fractionals(fractionals_);
      if (fractionals_.empty()) {
        node.try_relaxed_point();
        return;
      }
      const BoundChange change = choose(rule, node);
      const int position = node.domain.position();
      if (descend(node, change)) continue;
      node.domain.backtrack(position);
      if (!descend(node, change.negated())) return;
    }
  }

 private:
  BoundChange choose(Rule rule, Subproblem& node) const {
    const std::span<const double> incumbent = node.incumbent();
    BoundChange best;
    double least_cost = infinity;
    for (const Fractional& candidate : fractionals_) {
      auto [up, cost] = rate(rule, node, candidate, incumbent);
      cost *= (node.domain.is_binary(candidate.variable) ? 1 : 1000) * (1 + 0.05 * node.random.uniform());
      if (best.side >= 0 && cost >= least_cost) continue;
      least_cost = cost;
      best = BoundChange::at_most(candidate.variable, std::floor(candidate.value));
      if (up) best = best.negated();
    }
    return best;
  }

  bool descend(Subproblem& node, BoundChange change) {
    const int size = node.environment.problem().rows() + 100;
    if (!node.decide(change) || node.solve(5 * size) != Status::optimal) return false;
    fixings_.clear();
    node.fix_by_reduced_costs(fixings_);
    return true;
  }

  int dives_;
  std::vector<Fractional> fractionals_;
  std::vector<BoundChange> fixings_;
};

}  // namespace

std::unique_ptr<Heuristic> make_diving(int first_rule) { return std::make_unique<Diving>(first_rule); }

}  // namespace bw::mip
