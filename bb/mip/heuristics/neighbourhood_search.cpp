// Adaptive large-neighbourhood search (Hendel). Each neighbourhood learns how many integers it can leave
// free, so that about half of its smaller models are solved within their budget, and a bandit shares the
// calls by what each has gained for its work. RINS and RENS also run alone, at the root.
#include "bb/mip/heuristics/fixing.hpp"
#include "bb/mip/heuristics/heuristic.hpp"
#include "bb/mip/heuristics/neighbourhoods.hpp"

namespace bw::mip {
namespace {

// The share of the integers that is left free at first: at most this, and at most so many of them.
constexpr double first_free_share = 0.3;
constexpr double first_free_integers = 1500;
constexpr double free_share_of_a_single_search = 0.25;  // It has no second chance if that is too many.
constexpr double least_free_integers = 8;
constexpr double most_free_share = 0.9;  // Beyond it, a neighbourhood is as hard as the problem.
// It grows or shrinks by a factor of 1 + step, and the step falls with each turn in direction.
constexpr double first_step = 0.8;
constexpr double least_step = 0.2;
constexpr double step_decay = 0.7;

// The budget of a smaller model, by the nonzeros of the whole. It grows while nothing is gained, since the
// small neighbourhoods are then used up.
constexpr Work least_budget{60'000'000, 200};
constexpr double growth_of_budget = 1.08;
constexpr double most_budget_factor = 20;

// The bandit. An arm starts as if it had gained this much for one budget, and forgets within some ten calls.
constexpr double prior_gain = 0.3;
constexpr double memory_of_an_arm = 0.9;
constexpr double bonus_of_waiting = 0.12;
constexpr double least_cost_of_a_call = 0.25;  // In budgets.
constexpr double least_gain_of_a_success = 0.2;

constexpr Work work_of_ordering_integers{0, 120};

class Arm {
 public:
  explicit Arm(const Neighbourhood* neighbourhood) : neighbourhood_(neighbourhood) {}

  bool is_ready(HeuristicView& node) const { return neighbourhood_->is_ready(node); }
  // The gain for its work, and a bonus that grows while the arm waits.
  double promise() const {
    const bool is_guided = (neighbourhood_->needs & Neighbourhood::relaxation) != 0;
    if (cost_ == 0 && is_guided) return infinity;
    return (gain_ + prior_gain) / (cost_ + 1) + bonus_of_waiting * std::sqrt(waits_);
  }
  void wait() { ++waits_; }
  double free_share() const { return free_share_; }

  // `usual_share` is that of the arm before, or 0. Returns whether it found a solution.
  bool pull(HeuristicView& node, std::int64_t budget, double usual_share) {
    const auto call = node.statistics().call(neighbourhood_->name);
    waits_ = 0;
    const std::int64_t work_before = node.work();
    const std::int64_t found_before = node.solutions_found();
    const double value_before = node.value_to_beat();
    search(node, budget, usual_share);
    const bool has_found = node.solutions_found() > found_before;
    call.count(has_found ? 1 : 0);
    const double cost = static_cast<double>(node.work() - work_before) / static_cast<double>(budget);
    cost_ = memory_of_an_arm * cost_ + std::max(cost, least_cost_of_a_call);
    gain_ *= memory_of_an_arm;
    if (has_found) gain_ += std::max(node.gain_since(value_before), least_gain_of_a_success);
    return has_found;
  }

  // One smaller model, without the accounts.
  void search(HeuristicView& node, std::int64_t budget, double usual_share) {
    const std::vector<int> open = open_integers(node);
    if (open.empty()) return;
    const auto size = static_cast<double>(open.size());
    if (free_share_ == 0)
      free_share_ = usual_share > 0 ? usual_share : std::min(first_free_share, first_free_integers / size);
    free_share_ = std::min(std::max(free_share_, least_free_integers / size), most_free_share);
    node.charge(work_of_ordering_integers.of(std::ssize(open)));
    std::optional<std::vector<BoundChange>> bounds =
        fix_in_order(node, neighbourhood_->order(node, open), 1 - free_share_);
    if (!bounds) return;
    SubModel part{std::move(*bounds)};
    if (neighbourhood_->amend) neighbourhood_->amend(node, open, part);
    const Status status = node.search_within(part, budget);
    const bool ran_out = status == Status::node_limit || status == Status::work_limit;
    if (ran_out == was_widened_ && has_adapted_) step_ = std::max(least_step, step_decay * step_);
    has_adapted_ = true;
    was_widened_ = !ran_out;
    free_share_ *= ran_out ? 1 / (1 + step_) : 1 + step_;
  }

 private:
  const Neighbourhood* neighbourhood_;
  double free_share_ = 0;
  double step_ = first_step;
  bool has_adapted_ = false;
  bool was_widened_ = false;
  int waits_ = 0;  // Calls since its last.
  double gain_ = 0;
  double cost_ = 0;
};

class NeighbourhoodSearch final : public Heuristic {
 public:
  NeighbourhoodSearch() : arms_(all_neighbourhoods().begin(), all_neighbourhoods().end()) {}

  bool is_ready(HeuristicView& node) override {
    return std::ranges::any_of(arms_, [&](const Arm& arm) { return arm.is_ready(node); });
  }

  void run(HeuristicView& node, std::int64_t work_limit) override {
    Arm& arm = *std::ranges::max_element(
        arms_, {}, [&](const Arm& other) { return other.is_ready(node) ? other.promise() : -1; });
    const auto least = static_cast<double>(least_budget.of(node.structure().by_row.nonzeros()));
    const auto budget = std::min(work_limit, static_cast<std::int64_t>(budget_factor_ * least));
    std::ranges::for_each(arms_, &Arm::wait);
    const bool has_found = arm.pull(node, budget, usual_share_);
    usual_share_ = arm.free_share();
    budget_factor_ =
        std::clamp(has_found ? budget_factor_ / growth_of_budget : budget_factor_ * growth_of_budget, 1.0,
                   most_budget_factor);
  }

 private:
  std::vector<Arm> arms_;
  double usual_share_ = 0;
  double budget_factor_ = 1;
};

template <const Neighbourhood* neighbourhood>
class SingleSearch final : public Heuristic {
 public:
  void run(HeuristicView& node, std::int64_t work_limit) override {
    Arm arm(neighbourhood);
    if (arm.is_ready(node)) arm.search(node, work_limit, free_share_of_a_single_search);
  }
};

}  // namespace

const HeuristicKind neighbourhood_search_heuristic{.name = "neighbourhood search",
                                                   .flag = nullptr,
                                                   .make = make_heuristic<NeighbourhoodSearch>,
                                                   .reach = Reach::sub_models,
                                                   .share = 0.3,
                                                   .wait = {80'000'000, 400}};

const HeuristicKind rins_heuristic{.name = "RINS",
                                   .flag = &Options::rins,
                                   .make = make_heuristic<SingleSearch<&rins_neighbourhood>>,
                                   .reach = Reach::sub_models,
                                   .root_stages = RootStage::last};

const HeuristicKind rens_heuristic{.name = "RENS",
                                   .flag = &Options::rens,
                                   .make = make_heuristic<SingleSearch<&rens_neighbourhood>>,
                                   .reach = Reach::sub_models,
                                   .root_stages = RootStage::wide_relaxation | RootStage::after_cuts};

}  // namespace bw::mip
