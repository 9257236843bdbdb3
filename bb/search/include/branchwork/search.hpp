// Parallel branch and bound over any problem that has nodes, solutions, a root and expand().
#pragma once

#include "branchwork/search_adapter.hpp"

namespace bw {

/// Searches the problem's tree within the options' limits. An exception from the problem, on any
/// thread, ends the search and reaches the caller. Any number of searches may run at once, also inside
/// TBB tasks. With `keep` above 1, a problem that may report a solution twice needs a member
/// `bool same(const Solution&, const Solution&)`.
template <class Problem, class P = std::remove_reference_t<Problem>>
auto search(Problem&& problem, const Options& options = {},
            SearchSetup<std::remove_cvref_t<Problem>> setup = {}) {
  static_assert(HasNodeAndSolution<P>,
                "a search problem needs a movable type Node and a copyable type Solution");
  static_assert(HasRoot<P>, "a search problem needs a member `Node root()`");
  static_assert(
      HasExpand<P>,
      "a search problem needs a member `void expand(const Node&, bw::Expansion<Problem>&)`, with a "
      "third parameter `Workspace&` if it has that type and `Workspace make_workspace(int worker)`");
  using Solution = typename P::Solution;
  SearchResult<Solution> result;
  if constexpr (SearchProblem<P>) {
    detail::Adapter<P> tree(problem, setup);
    std::vector<detail::AnySolution> solutions;
    solutions.reserve(setup.start.size());
    for (Valued<Solution>& start : setup.start) {
      solutions.push_back({std::make_shared<Solution>(std::move(start.solution)), tree.sign * start.value});
    }
    static_cast<SearchSummary&>(result) = detail::run_search(tree, options, setup, solutions);
    for (const auto& [untyped, value] : solutions) {
      const auto& solution = *static_cast<const Solution*>(untyped.get());
      if (!result.solution) result.solution.emplace(solution);
      if (setup.keep > 1) result.pool.push_back({solution, tree.sign * value});
    }
  }
  return result;
}

}  // namespace bw
