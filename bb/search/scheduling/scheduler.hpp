#pragma once

#include <cmath>

#include "bb/search/scheduling/team.hpp"

namespace bw::tree {

// Runs a team on threads. Only the thread that called the search may use it.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  // Does a little work, or waits a little for other threads' work, and rethrows their exceptions.
  // Returns false once the ledger has halted or no node is left.
  virtual bool turn() = 0;

  // Returns when no worker runs. The next turn sets them going again.
  virtual void rest() = 0;
};

// More workers join as the tree proves big enough: in a small one they would only solve nodes that an
// incumbent is about to close. Ten nodes have one worker, and a thousand have ten.
inline int workers_for(std::int64_t nodes) {
  return nodes <= 10 ? 1
                     : static_cast<int>(std::min(1 + std::sqrt(static_cast<double>(nodes - 1) / 10), 1e6));
}

// A search shorter than this gains nothing from waking a thread.
inline constexpr double seconds_alone = 300e-6;

// One of `shares` workers' part of what is left before each limit, and at least 1.
inline SearchCounts share_of(const SearchCounts& left, int shares) {
  const auto part = [&](std::int64_t count) { return std::max<std::int64_t>(count / shares, 1); };
  return {part(left.nodes), part(left.iterations), part(left.work)};
}

}  // namespace bw::tree
