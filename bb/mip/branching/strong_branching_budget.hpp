#pragma once

#include <algorithm>

#include "bb/mip/node/views.hpp"

namespace bw::mip {

// How much strong branching one worker may do, and how far each child is solved.
class StrongBranchingBudget {
 public:
  // The search for a better candidate ends after so many in a row that were no better, and after so many in
  // all.
  static constexpr int lookahead = 8;
  static constexpr int most_trials = 100;
  // About a second. Nothing else can happen meanwhile.
  static constexpr std::int64_t most_work_at_a_node = 1'000'000'000;

  void count_node() { ++nodes_; }

  // A pseudo-cost is reliable after this many observations. It falls to 1 when strong branching has used its
  // allowance of work, and to 0 at twice that.
  int reliability_threshold(const BranchingView& node) const {
    const auto spent = static_cast<double>(work_);
    const double allowance = work_share * (static_cast<double>(node.work_without_heuristics()) - spent) +
                             (node.is_in_sub_search() ? 0 : free_work);
    if (spent > 2 * allowance) return 0;
    return spent > allowance || node.is_in_sub_search() ? 1 : reliable_after;
  }

  // Twice the iterations of a typical node. The first nodes count less, since the root's are among theirs.
  std::int64_t iteration_limit(const BranchingView& node) const {
    const std::int64_t typical = (node.iterations() - iterations_) / (nodes_ + nodes_like_the_root);
    return std::clamp(2 * typical, least_iterations, most_iterations);
  }

  // Runs a step of strong branching, and charges it to the budget.
  void spend(const BranchingView& node, const auto& step) {
    const std::int64_t work_before = node.work();
    const std::int64_t iterations_before = node.iterations();
    step();
    work_ += node.work() - work_before;
    iterations_ += node.iterations() - iterations_before;
  }

 private:
  static constexpr int reliable_after = 4;
  // Strong branching may take a tenth of a second, and then this share of all other work.
  static constexpr double free_work = 1e8;
  static constexpr double work_share = 0.5;
  static constexpr int nodes_like_the_root = 10;
  static constexpr std::int64_t least_iterations = 25;
  static constexpr std::int64_t most_iterations = 300;

  std::int64_t nodes_ = 0;
  std::int64_t work_ = 0;
  std::int64_t iterations_ = 0;
};

// The loop of reliability branching. Entries have a `score`, and are tried in its order. `try_out` sets an
// entry's true score, and returns false if that settles the choice. Unreliable entries that were not tried
// drop out.
template <class Entry>
void try_unreliable(std::vector<Entry>& entries, const BranchingView& node, const auto& is_unreliable,
                    const auto& try_out) {
  std::ranges::stable_sort(entries, std::greater(), &Entry::score);
  double best = -infinity;
  for (const Entry& entry : entries) {
    if (!is_unreliable(entry)) best = std::max(best, entry.score);
  }
  const std::int64_t last_work = node.work() + StrongBranchingBudget::most_work_at_a_node;
  int trials = 0;
  int since_best = 0;
  bool goes_on = true;
  for (Entry& entry : entries) {
    if (!is_unreliable(entry)) continue;
    goes_on = goes_on && since_best < StrongBranchingBudget::lookahead &&
              trials < StrongBranchingBudget::most_trials && node.work() < last_work && !node.is_stopped();
    if (!goes_on) {
      entry.score = -infinity;
      continue;
    }
    ++trials;
    goes_on = try_out(entry);
    since_best = entry.score > best ? 0 : since_best + 1;
    best = std::max(best, entry.score);
  }
}

}  // namespace bw::mip
