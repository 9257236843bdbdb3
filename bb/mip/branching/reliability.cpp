// Reliability branching (Achterberg, Koch and Martin). Candidates are ranked by pseudo-costs; those with
// too few observations are tried by strong branching, until several in a row fail to beat the best.
// With curvature, the relaxation's penalties bound both children at almost no cost, and join in.
#include "bb/mip/branching/branching_rule.hpp"
#include "bb/mip/tolerances.hpp"

namespace bw::mip {
namespace {

constexpr int lookahead = 8;
constexpr int most_trials = 100;
constexpr int reliable_after = 4;
// Strong branching may take this much work, and then this share of all other work.
constexpr double free_work = 1e8;
constexpr double work_share = 0.5;

class Reliability final : public BranchingRule {
 public:
  BranchingChoice choose(Subproblem& node, std::span<const Fractional> candidates,
                         std::vector<BoundChange>& fixings) override {
    objective_ = node.relaxation.objective();
    ++calls_;
    rank(node, candidates, fixings);
    const int needed = observations_needed(node);
    const auto is_unreliable = [&](const Entry& entry) {
      const int j = entry.choice.on.variable;
      return std::min(node.pseudocosts.observations(lower_side(j)),
                      node.pseudocosts.observations(upper_side(j))) < needed;
    };
    if (fixings.empty() && entries_.size() > 1 && std::ranges::any_of(entries_, is_unreliable)) {
      std::ranges::stable_sort(entries_, std::greater(), &Entry::score);
      strong_branch(node, is_unreliable, fixings);
    }
    return std::ranges::max_element(entries_, {}, &Entry::score)->choice;
  }

 private:
  struct Entry {
    BranchingChoice choice;
    double score;
  };

  void rank(Subproblem& node, std::span<const Fractional> candidates, std::vector<BoundChange>& fixings) {
    // Penalties come from the factors, which only an accurate answer vouches for.
    const bool curved = node.environment.problem().is_quadratic() && !node.relaxation.is_refined();
    const double bound = node.relaxation.bound();
    const double room = node.cutoff() - bound;
    entries_.clear();
    node.charge(0, 30 * std::ssize(candidates));
    for (const Fractional& candidate : candidates) {
      const int j = candidate.variable;
      const double below = std::floor(candidate.value);
      const double f = candidate.value - below;
      const Penalties least = curved ? node.relaxation.solver().penalties(j, below, below + 1) : Penalties{};
      if (least.down >= room) fixings.push_back(BoundChange::at_least(j, below + 1));
      if (least.up >= room) fixings.push_back(BoundChange::at_most(j, below));
      const double down = std::max(least.down, node.pseudocosts.gain(upper_side(j)) * f);
      const double up = std::max(least.up, node.pseudocosts.gain(lower_side(j)) * (1 - f));
      entries_.push_back(
          {{candidate, bound + least.down, bound + least.up}, node.pseudocosts.score(j, down, up)});
    }
  }

  // Fewer as strong branching takes over the work.
  int observations_needed(const Subproblem& node) const {
    const auto spent = static_cast<double>(work_);
    const double allowance = work_share * (static_cast<double>(node.work()) - spent) +
                             (node.environment.nesting == 0 ? free_work : 0);
    const int most = node.environment.nesting == 0 ? reliable_after : 1;
    if (spent > 2 * allowance) return 0;
    return spent > allowance ? 1 : most;
  }

  void strong_branch(Subproblem& node, const auto& is_unreliable, std::vector<BoundChange>& fixings) {
    const auto call = node.statistics.call(Technique::strong_branching);
    const std::int64_t work_before = node.work();
    const std::int64_t iterations_before = node.iterations();
    const std::int64_t typical = (iterations_before - iterations_) / (calls_ + 10);
    iteration_limit_ = std::clamp<std::int64_t>(2 * typical, 25, 300);
    double best = -infinity;
    for (const Entry& entry : entries_) {
      if (!is_unreliable(entry)) best = std::max(best, entry.score);
    }

    Trial trial(node);
    int trials = 0;
    int since_best = 0;
    for (Entry& entry : entries_) {
      if (!is_unreliable(entry)) continue;
      if (since_best >= lookahead || ++trials > most_trials || !fixings.empty() ||
          node.environment.context.limits.reached()) {
        entry.score = -infinity;
        continue;
      }
      const auto [j, value] = entry.choice.on;
      const BoundChange down = BoundChange::at_most(j, std::floor(value));
      const double up_gain = try_child(node, trial, down.negated(), value, entry.choice.up_bound, fixings);
      const double down_gain =
          fixings.empty() ? try_child(node, trial, down, value, entry.choice.down_bound, fixings) : 0;
      entry.score = node.pseudocosts.score(j, down_gain, up_gain);
      since_best = entry.score > best ? 0 : since_best + 1;
      best = std::max(best, entry.score);
    }
    call.count(std::ssize(fixings));
    work_ += node.work() - work_before;
    iterations_ += node.iterations() - iterations_before;
  }

  // Returns the gain in the objective.
  double try_child(Subproblem& node, Trial& trial, BoundChange change, double value, double& bound,
                   std::vector<BoundChange>& fixings) {
    const int position = node.domain.position();
    const bool feasible = node.decide(change);
    node.pseudocosts.observe_branch(change.side, node.domain.position() - position - 1);
    const Status status =
        feasible ? node.solve_with_proof(iteration_limit_, Refinement::never) : Status::infeasible;
    double gain = 0;
    if (is_pruned(status)) {
      node.pseudocosts.observe_failure(change.side);
      fixings.push_back(change.negated());
    }
    if (status == Status::optimal || status == Status::iteration_limit || status == Status::cutoff) {
      gain = std::max(0.0, std::min(node.relaxation.objective(), node.cutoff()) - objective_);
      node.pseudocosts.observe_gain(change.side, gain / std::abs(change.value - value));
    }
    if (status == Status::optimal) {
      bound = std::max(bound, node.relaxation.bound());
      node.find_fractionals(fractionals_);
      if (fractionals_.empty() && !node.environment.enumerates()) node.try_point(node.relaxation.x());
    }
    trial.undo();
    return gain;
  }

  std::vector<Entry> entries_;
  std::vector<Fractional> fractionals_;
  double objective_ = 0;
  std::int64_t iteration_limit_ = 0;
  std::int64_t calls_ = 0;
  std::int64_t work_ = 0;  // Spent on strong branching.
  std::int64_t iterations_ = 0;
};

}  // namespace

std::unique_ptr<BranchingRule> make_reliability_rule() { return std::make_unique<Reliability>(); }

}  // namespace bw::mip
