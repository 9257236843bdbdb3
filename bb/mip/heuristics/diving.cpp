// Diving: bound one fractional variable, propagate, solve, and repeat, turning back one step at a
// failure. Successive dives take turns among the usual rules for the variable and its direction. Once the
// integers are whole, a dive follows the handlers' disjunctions.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"
#include "bb/mip/heuristics/heuristic.hpp"

namespace bw::mip {
namespace {

enum class Rule : std::uint8_t { pseudocost, vector_length, guided, locks, fractional, largest };
constexpr int rules = 6;

// Within this of a whole number, a variable is rounded to it whatever the pseudo-costs say.
constexpr double decisive_distance = 0.3;
// Rounding a variable that is this near to whole hardly moves the point, so it waits.
constexpr double idle_distance = 0.01;
// Binaries go first, since fixing one decides more.
constexpr double handicap_of_general_integers = 1000;
constexpr double random_share = 0.05;  // Of a step's cost, so that dives from one node differ.
// A dive that is cut short gives nothing, and the first solution is worth one this many times as long.
constexpr int patience_for_first_solution = 10;
// Among unbounded integers a dive may never end, so its steps are limited by the variables to decide.
constexpr Work most_steps{50, 10};
constexpr Work most_iterations_of_a_step{500, 5};  // By the rows.

struct Step {
  bool up;
  double cost;  // The cheapest step is taken.
};

Step rate(Rule rule, const HeuristicView& node, const Fractional& candidate,
          std::span<const double> incumbent) {
  const Structure& structure = node.structure();
  const int j = candidate.variable;
  const double f = fraction(candidate.value);
  const auto distance = [f](bool up) { return up ? 1 - f : f; };
  switch (rule) {
    case Rule::pseudocost: {
      const double down_gain = node.pseudocosts().gain(Side::upper(j)) * f;
      const double up_gain = node.pseudocosts().gain(Side::lower(j)) * (1 - f);
      const bool up = f > 1 - decisive_distance || (f >= decisive_distance && up_gain < down_gain);
      return {up, (negligible + (up ? up_gain : down_gain)) / (negligible + (up ? down_gain : up_gain))};
    }
    case Rule::vector_length: {
      const double cost = structure.problem.cost[j];
      return {cost >= 0,
              distance(cost >= 0) * (std::abs(cost) + least_rate) / (structure.problem.a.length(j) + 1)};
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
  return {up, distance(up) < idle_distance ? 1 + distance(up) : distance(up)};
}

class Diving final : public Heuristic {
 public:
  explicit Diving(int first_rule) : dives_(first_rule) {}

  void run(HeuristicView& node, std::int64_t work_limit) override {
    const auto rule = static_cast<Rule>(dives_ % rules);
    ++dives_;
    const bool seeks_first = node.cutoff() == infinity && !node.is_in_sub_search();
    const std::int64_t last_work = node.work() + (seeks_first ? patience_for_first_solution : 1) * work_limit;
    const Problem& problem = node.structure().problem;
    const std::int64_t iterations = most_iterations_of_a_step.of(problem.rows());
    std::int64_t steps_left = most_steps.of(std::ssize(node.structure().integers));
    std::int64_t disjunctions_left = problem.variables();

    HeuristicView::Dive dive(node);
    while (steps_left > 0 && disjunctions_left > 0 && node.work() < last_work && !node.is_stopped()) {
      node.find_fractionals(fractionals_);
      if (!fractionals_.empty()) {
        --steps_left;
        const BoundChange change = choose(rule, node);
        if (!dive.descend(std::array{change}, iterations) &&
            !dive.descend(std::array{change.negated()}, iterations))
          return;
        continue;
      }
      const std::vector<Disjunction> disjunctions = node.find_disjunctions();
      if (disjunctions.empty()) return dive.try_relaxed_point();
      --disjunctions_left;
      const auto descends = [&](const Branch& branch) {
        return branch.rows.empty() && dive.descend(branch.changes, iterations);
      };
      if (std::ranges::none_of(disjunctions.front(), descends)) return;
    }
  }

 private:
  BoundChange choose(Rule rule, HeuristicView& node) const {
    const std::span<const double> incumbent = node.incumbent();
    BoundChange best;
    double least_cost = infinity;
    for (const Fractional& candidate : fractionals_) {
      auto [up, cost] = rate(rule, node, candidate, incumbent);
      cost *= (node.domain().is_binary(candidate.variable) ? 1 : handicap_of_general_integers) *
              (1 + random_share * node.random().uniform());
      if (best.side.exists() && cost >= least_cost) continue;
      least_cost = cost;
      best = BoundChange::at_most(candidate.variable, std::floor(candidate.value));
      if (up) best = best.negated();
    }
    return best;
  }

  int dives_;
  std::vector<Fractional> fractionals_;
};

std::unique_ptr<Heuristic> make_diving(int first_rule) { return std::make_unique<Diving>(first_rule); }

}  // namespace

const HeuristicKind diving_heuristic{.name = "diving",
                                     .flag = &Options::diving,
                                     .make = make_diving,
                                     .root_stages = RootStage::after_cuts,
                                     .root_variants = 2,
                                     .share = 0.06};

}  // namespace bw::mip
