#include "bb/mip/tree/restart_rule.hpp"

namespace bw::mip {
namespace {

// The estimate means little in the first nodes. It is then read each time the tree has grown by a quarter.
constexpr std::int64_t least_nodes_for_an_estimate = 200;
constexpr std::int64_t nodes_per_node_between_questions = 4;
constexpr std::int64_t most_nodes_before_a_restart = 200'000;
// A restart repeats the root, so the tree must first have cost a fair part of that.
constexpr std::int64_t root_work_per_tree_work = 2;

// A restart needs this share of the integers fixed, and no more than this share of the tree closed.
struct Occasion {
  double fixed_share;
  double closed_share;
};
constexpr std::array occasions = {Occasion{0.25, 0.4}, Occasion{0.05, 0.02}};

// Saved nodes, other ranks and the user's counts and reports all speak of one tree. The bounds that a tree
// has brought would also hide the problem's symmetries from the next root. Deterministic workers may not see
// one another's counts.
bool suits_restarts(const Environment& environment) {
  const Options& options = environment.options;
  return options.restarts && options.presolve && !options.deterministic &&
         environment.persistence == nullptr && environment.structure.linear_objective &&
         !environment.has_handlers() && environment.symmetries.is_empty() && !environment.callbacks.on_node &&
         !environment.callbacks.branching_rule && options.node_limit == unlimited &&
         options.depth_limit == unlimited && options.solution_limit == unlimited;
}

}  // namespace

RestartRule::RestartRule(const Environment& environment, bool is_allowed, std::int64_t root_work)
    : environment_(environment),
      is_allowed_(is_allowed && suits_restarts(environment)),
      root_work_(root_work),
      next_question_(least_nodes_for_an_estimate) {}

void RestartRule::count_node(int depth, bool is_leaf, std::int64_t work) {
  // Past the last chance, the workers no longer write to what they share.
  if (!is_allowed_ || nodes_.load(std::memory_order_relaxed) > most_nodes_before_a_restart) return;
  ++nodes_;
  work_ += work;
  if (is_leaf) closed_share_ += std::ldexp(1.0, -depth);
}

bool RestartRule::asks_for_restart(const Domain& domain) {
  const std::int64_t nodes = nodes_.load(std::memory_order_relaxed);
  if (nodes < next_question_.load(std::memory_order_relaxed)) return false;
  next_question_ = nodes + nodes / nodes_per_node_between_questions;
  if (work_ < root_work_ / root_work_per_tree_work) return false;
  const Problem& problem = environment_.problem();
  const std::vector<int>& integers = environment_.structure.integers;
  const auto fixed = std::ranges::count_if(integers, [&](int j) {
    return problem.lower[j] < problem.upper[j] &&
           domain.global_bound(Side::lower(j)) == domain.global_bound(Side::upper(j));
  });
  const bool asks = std::ranges::any_of(occasions, [&](const Occasion& occasion) {
    return static_cast<double>(fixed) >= occasion.fixed_share * static_cast<double>(integers.size()) &&
           closed_share_ <= occasion.closed_share;
  });
  if (asks) has_asked_ = true;
  return asks;
}

}  // namespace bw::mip
