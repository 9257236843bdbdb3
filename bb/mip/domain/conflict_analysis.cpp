#include "bb/mip/domain/conflict_analysis.hpp"

#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/basics/work.hpp"

namespace bw::mip {
namespace {

// A long conflict seldom propagates. It may have this many bounds, and one more for each ten integers up to a
// cap.
constexpr std::size_t least_length_limit = 10;
constexpr std::size_t integers_per_bound = 10;
constexpr std::size_t most_further_bounds = 100;
// Resolution may shorten the open bounds again, but rarely by more than this factor.
constexpr std::size_t most_shrinkage = 4;

constexpr Work work_of_a_reason{20, 6};
constexpr Work work_of_sorting_causes{0, 20};

}  // namespace

void ConflictAnalysis::reset(const Domain& domain) {
  open_.clear();
  conflict_.clear();
  seen_.assign(domain.position(), 0);
}

void ConflictAnalysis::push(int entry) {
  if (entry < 0 || seen_[entry]) return;
  seen_[entry] = 1;
  open_.push_back(entry);
  std::ranges::push_heap(open_);
}

bool ConflictAnalysis::explain_failure(Domain& domain, int level) {
  reset(domain);
  const Reason failure = domain.failure();

  return add_reason(domain, failure, domain.position()) && resolve(domain, level);
}

bool ConflictAnalysis::explain_violation(Domain& domain, const Cut& proof, int level) {
  reset(domain);
  return add_row_reason(domain, proof.index, proof.value, proof.limit, domain.position()) &&
         resolve(domain, level);
}

bool ConflictAnalysis::resolve(Domain& domain, int level) {
  const Structure& structure = domain.structure();
  const std::size_t longest =
      least_length_limit + std::min(structure.integers.size() / integers_per_bound, most_further_bounds);
  while (!open_.empty()) {
    if (conflict_.size() > longest || open_.size() > most_shrinkage * longest) return false;
    std::ranges::pop_heap(open_);
    const int entry = open_.back();
    open_.pop_back();
    const auto& [change, old_value, previous, reason] = domain.trail()[entry];
    const bool integer = structure.is_integer(change.variable());
    const bool shares_level = !open_.empty() && open_.front() >= level;
    if ((!integer || shares_level) && add_reason(domain, reason, entry)) continue;
    if (!integer) return false;
    // A later bound on the same side is tighter, and already stands for this one.
    const Side side = change.side;
    if (std::ranges::none_of(conflict_, [side](const BoundChange& kept) { return kept.side == side; })) {
      conflict_.push_back(change);
    }
  }
  return conflict_.size() <= longest;
}

// Adds the entries that imply trail entry `entry`, or the failure if that is the trail's end.
bool ConflictAnalysis::add_reason(Domain& domain, Reason reason, int entry) {
  switch (reason.kind) {
    case Reason::given:
      return false;
    case Reason::crossing:
      for (const Side side : Side::both(Side::at(reason.index).variable()))
        push(domain.entry_before(side, entry));
      return true;
    case Reason::sides:
      for (const Side side : domain.sides_of(reason)) push(domain.entry_before(side, entry));
      return true;
    case Reason::row: {
      const SparseMatrix& rows = domain.structure().propagation.rows;
      return add_row_reason(domain, rows.indices(reason.index), rows.values(reason.index),
                            domain.row_limit(reason.index), entry);
    }
    case Reason::conflict:
      for (const BoundChange& bound : domain.conflicts().bounds(reason.index)) {
        if (entry < domain.position() && bound.side == domain.trail()[entry].change.side.opposite()) continue;
        // The earliest entry at which the bound held.
        int cause = domain.entry_before(bound.side, entry);
        while (cause >= 0 && bound.holds_at(domain.trail()[cause].old_value))
          cause = domain.trail()[cause].previous;
        push(cause);
      }
      return true;
  }
  return false;
}

bool ConflictAnalysis::add_row_reason(Domain& domain, std::span<const int> indices,
                                      std::span<const double> values, double limit, int entry) {
  const bool is_failure = entry == domain.position();
  const BoundChange implied = is_failure ? BoundChange{} : domain.trail()[entry].change;
  bool has_surplus = true;
  double activity = 0;
  double size = std::abs(limit);
  contributions_.clear();
  domain.charge(work_of_a_reason.of(std::ssize(indices)));
  for (std::size_t k = 0; k < indices.size(); ++k) {
    double bound = 0;
    if (!is_failure && indices[k] == implied.variable()) {
      // The row must rule out the next integer; a continuous bound leaves nothing to spare.
      bound = implied.negated().value;
      has_surplus = domain.structure().is_integer(indices[k]);
    } else {
      const Side side = Side::least(indices[k], values[k]);
      const int cause = domain.entry_before(side, entry);
      bound = cause < 0 ? domain.global_bound(side) : domain.trail()[cause].change.value;
      if (cause >= 0 && !seen_[cause])
        contributions_.push_back({values[k] * (bound - domain.global_bound(side)), cause});
    }
    activity += values[k] * bound;
    size += std::abs(values[k] * bound);
  }

  double surplus = has_surplus ? activity - limit - proof_margin - rounding_margin * size : 0;
  if (is_failure && !(surplus >= 0)) return false;
  // Leave out as many bounds as the surplus pays for: small ones first, and late ones among equals.
  std::ranges::sort(contributions_, [](const Contribution& a, const Contribution& b) {
    return a.amount != b.amount ? a.amount < b.amount : a.entry > b.entry;
  });
  domain.charge(work_of_sorting_causes.of(std::ssize(contributions_)));
  for (const auto& [amount, cause] : contributions_) {
    if (amount <= surplus) {
      surplus -= amount;
    } else {
      push(cause);
    }
  }
  return true;
}

}  // namespace bw::mip
