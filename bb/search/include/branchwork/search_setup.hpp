// What goes into a search besides the problem and the options, and what comes out.
// Values are in the problem's own sense: bounds of a maximising problem are upper bounds.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <vector>

#include "branchwork/cluster.hpp"
#include "branchwork/monitor.hpp"

namespace bw {

/// The effort that the limits on nodes, iterations and work bound.
struct SearchCounts {
  std::int64_t nodes = 0;
  std::int64_t iterations = 0;
  std::int64_t work = 0;  ///< One for each call of expand, and what it reports with count().

  SearchCounts& operator+=(const SearchCounts& more) {
    nodes += more.nodes;
    iterations += more.iterations;
    work += more.work;
    return *this;
  }
};

/// A solution with its objective.
template <class Solution>
struct Valued {
  Solution solution;
  double value = 0;
};

/// A node that has just been expanded.
struct NodeVisit {
  std::int64_t number = 0;  ///< From 1, in the order of the calls.
  int depth = 0;
  double bound = 0;
  int children = 0;  ///< Those that survived the cutoff.
  int worker = 0;
};

/// The part of a setup that does not depend on the problem's types.
struct SearchControls {
  LogSink log = {};           ///< Without one the search is silent.
  std::stop_token stop = {};  ///< A request ends the search as `interrupted`.

  std::optional<double> bound = {};  ///< Known before the search; the root's bound.
  /// If positive, the values of any two solutions differ by a multiple of it, which tightens the cutoff.
  double step = 0;
  int keep = 1;  ///< How many best solutions to find; the last of them sets the cutoff.
  /// The problem stands for a user's model with its objective negated. The log and the option `cutoff`
  /// are then in the user's sense; nothing else is.
  bool negated = false;

  SearchCounts spent = {};  ///< By an earlier phase. Limits, the log and the result include them.
  double seconds_spent = 0;

  /// Any thread may set it to have the `checkpoint` file written soon; the search clears it.
  std::atomic<bool>* checkpoint_request = nullptr;
  std::string context = {};    ///< Stored in checkpoints, for read_checkpoint_context.
  Cluster* cluster = nullptr;  ///< Shares the search among ranks, all of which must call it.
  /// Hears the proven bound now and then, also when it has not changed.
  std::function<void(double bound)> on_bound = {};
};

/// The log and the callbacks may run on any of the search's threads, but never two at once.
/// An exception from one ends the search and reaches its caller.
template <class Problem>
struct SearchSetup : SearchControls {
  using Node = typename Problem::Node;
  using Solution = typename Problem::Solution;

  std::vector<Valued<Solution>> start = {};  ///< Solutions known before the search.
  std::function<void(const Solution&, double value)> on_incumbent = {};  ///< Each improving solution.
  std::function<void(const Node&, const NodeVisit&)> on_node = {};       ///< Each node, once it is expanded.
  /// A strict weak order, true if the first node should come first. It replaces `node_selection`.
  /// Threads call it concurrently, and it must not throw.
  std::function<bool(const Node&, const Node&)> order = {};
};

/// The part of a result that does not depend on the problem's types.
struct SearchSummary : SearchCounts {
  /// `optimal`, `infeasible` or `cutoff` if the tree was exhausted; otherwise what stopped the search,
  /// or why some node was left unresolved.
  Status status = Status::infeasible;
  double objective = infinity;  ///< The worst infinity without a solution.
  double bound = -infinity;     ///< No solution is better, however the search ended.
  std::int64_t open = 0;        ///< Nodes left in the tree.
  double seconds = 0;
  int threads = 1;                 ///< Summed over the ranks.
  std::string checkpoint_failure;  ///< Why the last checkpoint could not be written; else empty.
};

/// What search returns: plain data that refers to nothing else.
template <class Solution>
struct SearchResult : SearchSummary {
  std::optional<Solution> solution;    ///< The best one found.
  std::vector<Valued<Solution>> pool;  ///< Best first, if `keep` exceeds 1.
};

/// The `context` that a checkpoint was written with, for building the problem that will resume it.
/// `fingerprint` is what that problem's fingerprint() writes. Throws Error for a file that is damaged
/// or belongs to another problem. Thread-safe.
BW_API std::string read_checkpoint_context(const std::string& path, std::string_view fingerprint);

}  // namespace bw
