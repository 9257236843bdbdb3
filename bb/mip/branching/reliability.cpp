// Reliability branching (Achterberg, Koch and Martin). Candidates are ranked by pseudo-costs; those with
// too few observations are tried by strong branching, until several in a row fail to beat the best.
// With curvature, the relaxation's penalties bound both children at almost no cost, and join in.
#include "bb/mip/basics/work.hpp"
#include "bb/mip/branching/branching_rule.hpp"
#include "bb/mip/branching/strong_branching_budget.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_ranking{0, 30};
constexpr double high_degeneracy = 0.8;
constexpr double largest_shift = 100;  // It makes conflicts count as much as gains.
constexpr int nodes_between_gauges = 16;

class Reliability final : public BranchingRule {
 public:
  BranchingChoice choose(BranchingView& node, std::span<const Fractional> candidates,
                         std::vector<BoundChange>& fixings) override {
    budget_.count_node();
    gauge_degeneracy(node);
    rank(node, candidates, fixings);
    const int threshold = budget_.reliability_threshold(node);
    const auto is_unreliable = [&](const Entry& entry) {
      return std::ranges::any_of(Side::both(entry.choice.on.variable), [&](Side side) {
        return node.pseudocosts().observations(side) < threshold;
      });
    };
    if (fixings.empty() && entries_.size() > 1 && std::ranges::any_of(entries_, is_unreliable)) {
      const std::int64_t iterations = budget_.iteration_limit(node);
      budget_.spend(node, [&] {
        BranchingView::Lookahead lookahead(node);
        try_unreliable(entries_, node, is_unreliable, [&](Entry& entry) {
          strong_branch(node, lookahead, iterations, entry, fixings);
          return fixings.empty();
        });
      });
    }
    return std::ranges::max_element(entries_, {}, &Entry::score)->choice;
  }

 private:
  struct Entry {
    BranchingChoice choice;
    double score;
  };

  void rank(BranchingView& node, std::span<const Fractional> candidates, std::vector<BoundChange>& fixings) {
    const Pseudocosts& history = node.pseudocosts();
    const double bound = node.bound();
    const double cutoff = node.cutoff();
    entries_.clear();
    node.charge(work_of_ranking.of(std::ssize(candidates)));
    for (const Fractional& candidate : candidates) {
      const int j = candidate.variable;
      const double below = std::floor(candidate.value);
      const double f = candidate.value - below;
      const Penalties least = node.penalties(j, below);
      if (bound + least.down >= cutoff) fixings.push_back(BoundChange::at_least(j, below + 1));
      if (bound + least.up >= cutoff) fixings.push_back(BoundChange::at_most(j, below));
      const double down = std::max(least.down, history.gain(Side::upper(j)) * f);
      const double up = std::max(least.up, history.gain(Side::lower(j)) * (1 - f));
      entries_.push_back(
          {{candidate, bound + least.down, bound + least.up}, history.score(j, down, up, shift_)});
    }
  }

  void strong_branch(BranchingView& node, BranchingView::Lookahead& lookahead, std::int64_t iterations,
                     Entry& entry, std::vector<BoundChange>& fixings) {
    const Fractional on = entry.choice.on;
    node.bounds_below(on.variable, std::floor(on.value), below_);
    const BoundChange up = below_.front().negated();
    const auto gain_of = [&](std::span<const BoundChange> changes, std::span<const BoundChange> otherwise,
                             double& bound) {
      const auto& [side, value] = changes.front();
      const auto child = lookahead.try_child(changes, side, std::abs(value - on.value), iterations);
      if (child.is_pruned) fixings.assign(otherwise.begin(), otherwise.end());
      bound = std::max(bound, child.bound);
      return child.gain;
    };
    const double up_gain = gain_of({&up, 1}, below_, entry.choice.up_bound);
    const double down_gain = fixings.empty() ? gain_of(below_, {&up, 1}, entry.choice.down_bound) : 0;
    entry.score = node.pseudocosts().score(on.variable, down_gain, up_gain, shift_);
  }

  // Where most directions cost nothing, the objective says little about a branching (Berthold, Gamrath and
  // Salvagnin). The weight then shifts to conflicts and inferences.
  void gauge_degeneracy(BranchingView& node) {
    ++nodes_;
    if (nodes_ % nodes_between_gauges != 1) return;
    const double excess = (node.dual_degeneracy() - high_degeneracy) / (1 - high_degeneracy);
    shift_ = 1 + std::max(0.0, excess) * largest_shift;
  }

  int nodes_ = 0;
  double shift_ = 1;
  std::vector<BoundChange> below_;
  std::vector<Entry> entries_;
  StrongBranchingBudget budget_;
};

}  // namespace

std::unique_ptr<BranchingRule> make_reliability_rule() { return std::make_unique<Reliability>(); }

}  // namespace bw::mip
