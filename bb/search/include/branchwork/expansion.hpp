#pragma once

#include <new>
#include <utility>

#include "branchwork/search_engine.hpp"

namespace bw {

/// A problem minimises unless it has `static constexpr bw::Sense sense = bw::Sense::maximize`.
template <class Problem>
constexpr Sense sense_of() {
  if constexpr (requires { Problem::sense; }) {
    return Problem::sense;
  } else {
    return Sense::minimize;
  }
}

/// What a problem's expand() reports to, and asks. It lasts for that call and belongs to its thread.
/// Values are in the problem's sense. A node that reports nothing is closed.
template <class Problem>
class Expansion {
 public:
  using Node = typename Problem::Node;
  using Solution = typename Problem::Solution;

  explicit Expansion(detail::Step& step) : step_(step) {}  ///< Only the search makes one.

  /// Adds a child in which no solution is better than `bound`. A dive takes the first child first.
  /// `estimate` guesses its best solution's value, for the selection `best_estimate`.
  void child(Node&& node, double bound) { child(std::move(node), bound, bound); }
  void child(const Node& node, double bound) { child(node, bound, bound); }
  void child(Node&& node, double bound, double estimate) { add(std::move(node), bound, estimate); }
  void child(const Node& node, double bound, double estimate) { add(node, bound, estimate); }

  /// For children made lazily: this node, as expand() leaves it, comes again after the children just
  /// added. `bound` holds for those still to come. It counts as one node, however often it comes.
  void revisit(double bound) { step_.revisit(flip(bound)); }

  /// Offers a solution, which is copied or moved only if it is worth keeping.
  template <class From = Solution>
  void solution(From&& found, double value) {
    if (!step_.wants(flip(value))) return;
    step_.add_solution({std::make_shared<Solution>(std::forward<From>(found)), flip(value)});
  }

  /// Only what is strictly better than this is wanted. It includes the gaps and the step.
  double cutoff() const { return flip(step_.cutoff->load(std::memory_order_relaxed)); }
  /// Whether `bound` is no better than the cutoff.
  bool prunes(double bound) const { return flip(bound) >= flip(cutoff()); }
  /// The cutoff for a long computation to watch; the worker's own copy in a deterministic search.
  /// It stays valid, for this worker, until the search ends. Only for minimising problems.
  const std::atomic<double>& shared_cutoff() const {
    static_assert(sense_of<Problem>() == Sense::minimize, "a maximising problem must use cutoff()");
    return *step_.cutoff;
  }

  /// The worst infinity, and null, while there is no solution.
  double incumbent_value() const { return flip(step_.incumbent_value()); }
  std::shared_ptr<const Solution> incumbent() const {
    return std::static_pointer_cast<const Solution>(step_.incumbent().solution);
  }

  int depth() const { return step_.depth; }                           ///< 0 at the root.
  int worker() const { return step_.worker; }                         ///< From 0; as given to make_workspace.
  double bound() const { return flip(step_.bound); }                  ///< This node's.
  double global_bound() const { return flip(step_.global_bound()); }  ///< May lag behind.

  /// Adds to the counts that `iteration_limit` and `work_limit` bound. A deterministic search balances
  /// its workers by `work`, so it should be roughly proportional to time.
  void count(std::int64_t iterations, std::int64_t work) {
    step_.counts.iterations += iterations;
    step_.counts.work += work;
  }

  /// This node could not be settled. The search goes on, but its bound stays at or below `bound`, and it
  /// ends with `status` unless a solution prunes the node. `time_limit` and `interrupted` act as stop().
  void unresolved(Status status, double bound) { step_.leave_unresolved(status, flip(bound)); }

  /// Ends the search with `status`. The children of this call are dropped and the node stays open, so
  /// that a checkpoint keeps it; expand() must leave it fit to be expanded again.
  void stop(Status status) { step_.stop(status); }

  /// Runs `action` while no log sink, callback or other such action runs. It must not use this object.
  void exclusively(const std::function<void()>& action) { step_.exclusively(action); }

 private:
  static constexpr double flip(double value) {
    return sense_of<Problem>() == Sense::minimize ? value : -value;
  }

  template <class From>
  void add(From&& node, double bound, double estimate) {
    if (prunes(bound)) return;
    void* room = step_.add_child(flip(bound), flip(estimate));
    try {
      new (room) Node(std::forward<From>(node));
    } catch (...) {
      step_.retract_child();
      throw;
    }
  }

  detail::Step& step_;
};

}  // namespace bw
