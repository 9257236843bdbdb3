// Diving: bound one fractional variable, propagate, solve, and repeat, turning back at a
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
// A dive that is cut short gives nothing, and the first solution is worth one this many times as long, up
// to a third of a second.
constexpr int patience_for_first_solution = 9;
constexpr std::int64_t most_patience = 300'000'000;
// Among unbounded integers a dive may never end, so its steps are limited by the variables to decide.
constexpr Work most_steps{50, 10};
constexpr Work most_iterations_of_a_step{500, 5};  // By the rows.

// Where both branches fail, a dive for the first solution goes back to its latest open one, so many times.
constexpr int most_backtracks = 20;
constexpr int steps_to_gauge = 3;  // The cost of a step, by the first few.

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

// One dive.
class Descent {
 public:
  Descent(HeuristicView& node, Rule rule, std::int64_t work_limit, int backtracks)
      : node_(node),
        dive_(node),
        rule_(rule),
        first_work_(node.work()),
        last_work_(node.work() + work_limit),
        backtracks_left_(backtracks) {}

  void run() {
    const std::int64_t last_step = most_steps.of(std::ssize(node_.structure().integers));
    std::int64_t disjunctions_left = node_.structure().problem.variables();
    while (steps_ < last_step && disjunctions_left > 0 && node_.work() < last_work_ && !node_.is_stopped()) {
      node_.find_fractionals(fractionals_);
      if (!fractionals_.empty()) {
        if (!step_on_integers()) return;
        continue;
      }
      const std::vector<Disjunction> disjunctions = node_.find_disjunctions();
      if (disjunctions.empty()) return dive_.try_relaxed_point();
      --disjunctions_left;
      const auto descends = [&](const Branch& branch) {
        return branch.rows.empty() && dive_.descend(branch.changes, iteration_limit());
      };
      if (std::ranges::none_of(disjunctions.front(), descends)) return;
    }
  }

 private:
  struct Choice {
    double cost;
    BoundChange change;
  };
  struct Alternative {
    BoundChange change;
    int position;
  };

  std::int64_t iteration_limit() const {
    return std::min(most_iterations_of_a_step.of(node_.structure().problem.rows()),
                    node_.iterations_for(last_work_ - node_.work()));
  }

  // Where solves are dear, a step rounds as many variables as it takes to arrive within the budget.
  std::size_t batch_size() const {
    if (steps_ < steps_to_gauge) return 1;
    const double work_of_a_step =
        static_cast<double>(node_.work() - first_work_) / static_cast<double>(steps_);
    const double affordable_steps = 1 + static_cast<double>(last_work_ - node_.work()) / work_of_a_step;
    const auto needed =
        static_cast<std::size_t>(caution_ * static_cast<double>(fractionals_.size()) / affordable_steps);
    return std::clamp<std::size_t>(needed, 1, fractionals_.size());
  }

  void choose(std::size_t count) {
    const std::span<const double> incumbent = node_.incumbent();
    choices_.clear();
    for (const Fractional& candidate : fractionals_) {
      auto [up, cost] = rate(rule_, node_, candidate, incumbent);
      cost *= (node_.domain().is_binary(candidate.variable) ? 1 : handicap_of_general_integers) *
              (1 + random_share * node_.random().uniform());
      const BoundChange down = BoundChange::at_most(candidate.variable, std::floor(candidate.value));
      choices_.push_back({cost, up ? down.negated() : down});
    }
    std::ranges::partial_sort(choices_, choices_.begin() + static_cast<std::ptrdiff_t>(count), {},
                              &Choice::cost);
    choices_.resize(count);
  }

  bool step_on_integers() {
    choose(batch_size());
    ++steps_;
    const BoundChange first = choices_.front().change;
    const int position = dive_.position();
    untried_.push_back({first.negated(), position});
    if (choices_.size() > 1) {
      for (const Choice& choice : choices_) dive_.tighten(choice.change);
      if (dive_.position() > position && dive_.descend({}, iteration_limit())) return true;
      dive_.back_to(position);
      caution_ /= 2;
    }
    if (dive_.descend({&first, 1}, iteration_limit())) return true;
    while (!untried_.empty()) {
      const auto [change, its_position] = untried_.back();
      untried_.pop_back();
      if (its_position < dive_.position()) {
        if (backtracks_left_ == 0 || node_.work() > last_work_) return false;
        --backtracks_left_;
        dive_.back_to(its_position);
      }
      if (dive_.descend({&change, 1}, iteration_limit())) return true;
    }
    return false;
  }

  HeuristicView& node_;
  HeuristicView::Dive dive_;
  Rule rule_;
  std::int64_t first_work_;
  std::int64_t last_work_;
  int backtracks_left_;
  std::int64_t steps_ = 0;
  double caution_ = 1;  // On the size of a batch. It halves when one fails.
  std::vector<Fractional> fractionals_;
  std::vector<Choice> choices_;
  std::vector<Alternative> untried_;
};

class Diving final : public Heuristic {
 public:
  explicit Diving(int first_rule) : dives_(first_rule) {}

  void run(HeuristicView& node, std::int64_t work_limit) override {
    const auto rule = static_cast<Rule>(dives_ % rules);
    ++dives_;
    const bool seeks_first = node.cutoff() == infinity && !node.is_in_sub_search();
    if (seeks_first)
      work_limit += std::min(patience_for_first_solution * work_limit, most_patience + work_limit);
    Descent(node, rule, work_limit, seeks_first ? most_backtracks : 0).run();
  }

 private:
  int dives_;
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
