#include "bb/mip/branching/disjunction_rule.hpp"

namespace bw::mip {
namespace {

struct RankedDisjunction {
  Disjunction* branches;
  double score;
};

// A pair with pseudo-costs, which the relaxation can try without new rows.
bool is_comparable(const Disjunction& disjunction) {
  return disjunction.size() == 2 && std::ranges::all_of(disjunction, [](const Branch& branch) {
           return branch.history.exists() && branch.rows.empty();
         });
}

}  // namespace

Disjunction DisjunctionRule::choose(BranchingView& node, std::vector<Disjunction> candidates) {
  if (node.options().branching != Branching::reliability || !std::ranges::all_of(candidates, is_comparable))
    return std::move(candidates.front());
  budget_.count_node();
  const Pseudocosts& history = node.pseudocosts();
  const auto score_of = [&](const Disjunction& pair, const std::array<double, 2>& gains) {
    return history.score(pair[0].history.variable(), gains[0], gains[1]);
  };
  const auto expected_gain = [&](const Branch& branch) {
    return history.gain(branch.history) * branch.distance;
  };
  std::vector<RankedDisjunction> entries;
  entries.reserve(candidates.size());
  for (Disjunction& pair : candidates)
    entries.push_back({&pair, score_of(pair, {expected_gain(pair[0]), expected_gain(pair[1])})});

  const int threshold = budget_.reliability_threshold(node);
  const auto is_unreliable = [&](const RankedDisjunction& entry) {
    return std::ranges::any_of(*entry.branches, [&](const Branch& branch) {
      return history.observations(branch.history) < threshold;
    });
  };
  if (entries.size() > 1 && std::ranges::any_of(entries, is_unreliable)) {
    const std::int64_t iterations = budget_.iteration_limit(node);
    budget_.spend(node, [&] {
      BranchingView::Lookahead lookahead(node);
      try_unreliable(entries, node, is_unreliable, [&](RankedDisjunction& entry) {
        Disjunction& pair = *entry.branches;
        std::array<double, 2> gains{};
        for (const int k : {0, 1}) {
          const auto child =
              lookahead.try_child(pair[k].changes, pair[k].history, pair[k].distance, iterations);
          gains[k] = child.gain;
          pair[k].bound = child.is_pruned ? infinity : child.bound;
        }
        // A disjunction that has lost a branch does not widen the tree at all.
        const bool has_shrunk = std::max(pair[0].bound, pair[1].bound) == infinity;
        entry.score = has_shrunk ? infinity : score_of(pair, gains);
        return !has_shrunk;
      });
    });
  }
  Disjunction chosen = std::move(*std::ranges::max_element(entries, {}, &RankedDisjunction::score)->branches);
  std::erase_if(chosen, [](const Branch& branch) { return branch.bound == infinity; });
  return chosen;
}

}  // namespace bw::mip
