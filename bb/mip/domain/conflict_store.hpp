// Learnt conflicts: sets of bounds on integers that no better solution satisfies together.
// Each is watched at two of its bounds that do not hold yet, as clauses are in SAT solvers.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bb/mip/basics/bound_change.hpp"

namespace bw::mip {

class Domain;

class ConflictStore {
 public:
  explicit ConflictStore(int variables) : variables_(variables) {}

  // Two or more bounds, those that are undone first in front.
  void add(std::span<const BoundChange> bounds);
  std::span<const BoundChange> bounds(int conflict) const {
    return {bounds_.data() + conflicts_[conflict].begin, conflicts_[conflict].size};
  }

  // Each returns false if the domain has become infeasible.
  bool propagate_side(Side side, Domain& domain) { return watches_.empty() || visit_watches(side, domain); }
  bool propagate_new(Domain& domain);

  bool is_empty() const { return conflicts_.empty(); }
  bool is_full() const { return conflicts_.size() >= capacity; }
  // Keeps the half that was of use most recently. The survivors get new numbers.
  void prune();

 private:
  // More would slow propagation by more than they prune.
  static constexpr std::size_t capacity = 4000;

  struct Conflict {
    std::size_t begin;
    std::size_t size;
    std::int64_t last_use;
  };
  struct Watch {
    int conflict;
    BoundChange blocker;  // Another of its bounds: while that is ruled out, the conflict is idle.
  };

  bool visit_watches(Side side, Domain& domain);
  bool conclude(int conflict, const BoundChange& open, Domain& domain);
  void watch(int conflict);

  int variables_;
  std::vector<BoundChange> bounds_;
  std::vector<Conflict> conflicts_;
  std::vector<std::vector<Watch>> watches_;  // By side; allocated with the first conflict.
  std::size_t first_new_ = 0;
  std::int64_t clock_ = 0;
};

}  // namespace bw::mip
