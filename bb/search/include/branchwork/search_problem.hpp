// What a type needs in order to be searched. docs/search.md has a tutorial.
#pragma once

#include <concepts>

#include "branchwork/expansion.hpp"

namespace bw {

/// A node is a part of the search space. Both types may pass from one thread to another.
template <class P>
concept HasNodeAndSolution =
    std::move_constructible<typename P::Node> && std::copy_constructible<typename P::Solution>;

/// The root is the whole space. The thread that called the search asks for it, at most once.
template <class P>
concept HasRoot = requires(P& problem) {
  { problem.root() } -> std::convertible_to<typename P::Node>;
};

/// State that one worker alone uses. The worker itself asks for it, before its first node, so calls of
/// make_workspace may be concurrent. It may return a Workspace or a std::unique_ptr to one.
template <class P>
concept HasWorkspace = requires(P& problem, int worker) {
  typename P::Workspace;
  problem.make_workspace(worker);
};

/// Workers call expand concurrently, each on a node of its own, which it may change.
template <class P>
concept HasExpand =
    (HasWorkspace<P> &&
     requires(P& problem, typename P::Node& node, Expansion<std::remove_const_t<P>>& out,
              typename P::Workspace& workspace) { problem.expand(node, out, workspace); }) ||
    (!HasWorkspace<P> && requires(P& problem, typename P::Node& node,
                                  Expansion<std::remove_const_t<P>>& out) { problem.expand(node, out); });

/// All that search requires.
template <class P>
concept SearchProblem = HasNodeAndSolution<P> && HasRoot<P> && HasExpand<P>;

/// Optional: workers share what they learn. No two of these calls overlap, and the workspace is at rest,
/// but other workers may be expanding. Every workspace is published once more when the search ends.
template <class P>
concept SharesLearning = requires(P& problem, typename P::Workspace& workspace) {
  problem.publish(workspace);
  problem.collect(workspace);
};

/// Optional, for checkpoints and clusters. fingerprint writes the data that defines the instance.
/// These calls may overlap with expand on other nodes.
template <class P>
concept Saveable = requires(P& problem, const typename P::Node& node, const typename P::Solution& solution,
                            ByteWriter& out, ByteReader& in) {
  problem.fingerprint(out);
  problem.save_node(node, out);
  problem.save_solution(solution, out);
  { problem.load_node(in) } -> std::convertible_to<typename P::Node>;
  { problem.load_solution(in) } -> std::convertible_to<typename P::Solution>;
};

}  // namespace bw
