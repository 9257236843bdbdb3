// The bounds at a node, with the trail of changes that led there and incremental propagation.
//
// For a row aᵀx ≤ b with least activity α over the bounds, each x_j can move from the side that gives α
// by at most (b − α)/|a_j|. Each α is updated with every change, but only to decide which rows to look
// at: a conclusion always comes from a fresh sum, so drift cannot make it wrong.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bb/mip/basics/bound_change.hpp"
#include "bb/mip/domain/conflict_store.hpp"
#include "bb/mip/problem/structure.hpp"

namespace bw::mip {

// Why a bound changed, or why the domain failed.
struct Reason {
  enum Kind : std::uint8_t {
    given,     // Cannot be traced further: a branching, or a conclusion from a relaxation.
    row,       // Index: a propagation row.
    conflict,  // Index: a learnt conflict.
    crossing,  // Index: a side that has passed the opposite one. Only for a failure.
    sides,     // Index: where a propagator's list of sides begins, whose bounds then implied it.
  };
  Kind kind = given;
  int index = 0;
};

struct TrailEntry {
  BoundChange change;
  double old_value;
  int previous;  // The entry that set old_value, or −1 for the global bound.
  Reason reason;
};

class Domain;

// Tightens bounds for constraints that are not rows.
class Propagator {
 public:
  virtual ~Propagator() = default;
  // `changed` has the watched variables whose bounds have moved since the last call, perhaps more than once.
  virtual void propagate(std::span<const int> changed, Domain& domain) = 0;
};

class Domain {
 public:
  explicit Domain(const Structure& structure, bool use_rows = true);

  const Structure& structure() const { return structure_; }
  double bound(Side side) const { return bounds_[side.index()]; }
  double lower(int j) const { return bound(Side::lower(j)); }
  double upper(int j) const { return bound(Side::upper(j)); }
  std::span<const double> box() const { return bounds_; }  // By side.
  double global_bound(Side side) const { return global_[side.index()]; }
  bool is_fixed(int j) const { return lower(j) == upper(j); }
  bool is_binary(int j) const { return structure_.is_integer(j) && lower(j) == 0 && upper(j) == 1; }
  bool holds(const BoundChange& change) const { return change.holds_at(bound(change.side)); }
  bool excludes(const BoundChange& change) const { return !change.holds_at(bound(change.side.opposite())); }

  // These return false once the domain is infeasible, which lasts until a backtrack.
  bool tighten(BoundChange change, Reason reason = {});
  bool fix(int j, double value) {
    return tighten(BoundChange::at_least(j, value)) && tighten(BoundChange::at_most(j, value));
  }
  bool propagate();
  bool fail(Reason reason);
  bool is_infeasible() const { return infeasible_; }
  // Whether there is nothing that could ever propagate.
  bool is_idle() const { return rows_.empty() && propagators_.empty() && conflicts_.is_empty(); }
  Reason failure() const { return failure_; }

  // The propagator must outlive the domain. Its first call has all of `watched`.
  void attach(Propagator& propagator, std::span<const int> watched);
  // For a propagator's next tighten or fail: the present bounds on these sides imply it.
  Reason because_of(std::span<const Side> sides);
  std::span<const Side> sides_of(Reason reason) const;

  // From now on only points with an objective below `cutoff` count.
  void set_cutoff(double cutoff);
  double row_limit(int row) const { return rows_[row].limit; }

  int position() const { return static_cast<int>(trail_.size()); }
  std::span<const TrailEntry> trail() const { return trail_; }
  // The last entry before `position` that changed this side, or −1.
  int entry_before(Side side, int position) const;
  void backtrack(int position);
  // Makes the current bounds the global ones and empties the trail.
  void commit();

  void add_conflict(std::span<const BoundChange> bounds);
  const ConflictStore& conflicts() const { return conflicts_; }

  void mark_changed(int j) {
    if (is_changed_[j]) return;
    is_changed_[j] = 1;
    changed_.push_back(j);
  }
  // Calls visit(j) for each variable whose bounds may have moved since the last call.
  template <class Visit>
  void drain_changed(Visit visit) {
    for (const int j : changed_) {
      is_changed_[j] = 0;
      visit(j);
    }
    changed_.clear();
  }

  void charge(std::int64_t work) { work_ += work; }
  std::int64_t work() const { return work_; }

 private:
  struct RowState {
    double activity = 0;  // Least, over the finite sides.
    double limit = 0;
    double reach = 0;  // The largest |a_j|·range: with more slack than this, nothing follows.
    int infinite = 0;
    bool queued = false;
  };

  struct Attached {
    Propagator* propagator;
    std::vector<int> changed;
  };

  void refresh_rows();
  void move_side(Side side, double value, bool tightening);
  void enqueue_if_tight(int row);
  bool propagate_row(int row);
  bool tighten_from_row(int row, int j, double coefficient, double room, double margin);
  void round_to_residue(Side side);
  void notify_watchers(int j);
  bool call_next_propagator();

  const Structure& structure_;
  bool use_rows_;
  std::vector<double> bounds_;
  std::vector<double> global_;
  std::vector<int> latest_;  // By side: its last trail entry, or −1.
  std::vector<TrailEntry> trail_;
  int propagated_ = 0;  // Conflicts and watchers have seen the trail up to here.
  std::vector<RowState> rows_;
  std::vector<int> queue_;
  ConflictStore conflicts_;
  std::vector<Attached> propagators_;
  std::vector<std::vector<int>> watchers_;  // By variable; empty without propagators.
  std::vector<int> handed_over_;
  std::vector<Side> reason_sides_;  // Lists that each end with a side that does not exist.
  std::int64_t watched_ = 0;
  bool has_residues_;
  bool has_propagated_ = false;
  bool infeasible_ = false;
  Reason failure_;
  std::vector<int> changed_;
  std::vector<std::uint8_t> is_changed_;
  std::int64_t work_ = 0;
};

}  // namespace bw::mip
