#include "bb/mip/symmetry/orbits.hpp"

#include <algorithm>

#include "bb/mip/basics/work.hpp"
#include "branchwork/basics.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_moves{5, 2};

}  // namespace

Orbits::Orbits(const Symmetries& symmetries, int variables) : symmetries_(symmetries) {
  if (is_trivial()) return;
  for (int j = 0; j < variables; ++j) decided_.insert(decided_.end(), {-infinity, infinity});
  is_in_orbit_.resize(variables);
}

void Orbits::forget_decisions() {
  for (const int j : decided_variables_) {
    for (const Side side : Side::both(j)) decided_[side.index()] = side.outward() * infinity;
  }
  decided_variables_.clear();
  is_current_ = false;
}

void Orbits::add_decisions(std::span<const BoundChange> changes) {
  if (is_trivial()) return;
  work_ += work_of_moves.of(std::ssize(changes));
  for (const BoundChange& change : changes) {
    const int j = change.variable();
    if (symmetries_.moves_of(j).empty() || change.holds_at(decided_[change.side.index()])) continue;
    if (std::isinf(decided_[Side::lower(j).index()]) && std::isinf(decided_[Side::upper(j).index()]))
      decided_variables_.push_back(j);
    decided_[change.side.index()] = change.value;
    is_current_ = false;
  }
}

bool Orbits::are_decided_alike(int j, int other) const {
  return std::ranges::all_of(
      Side::both(j), [&](Side side) { return decided_[side.index()] == decided_[side.of(other).index()]; });
}

// A permutation that takes each decided variable to one decided alike takes the others to undecided ones.
void Orbits::find_broken() {
  if (is_current_) return;
  is_current_ = true;
  is_broken_.assign(symmetries_.size(), 0);
  int intact = symmetries_.size();
  for (const int j : decided_variables_) {
    work_ += work_of_moves.of(std::ssize(symmetries_.moves_of(j)));
    for (const auto [permutation, to] : symmetries_.moves_of(j)) {
      if (is_broken_[permutation] != 0 || are_decided_alike(j, to)) continue;
      is_broken_[permutation] = 1;
      --intact;
    }
    if (intact == 0) break;
  }
  has_intact_ = intact > 0;
}

bool Orbits::is_intact(int permutation) {
  find_broken();
  return is_broken_[permutation] == 0;
}

void Orbits::spread(BoundChange change, std::vector<BoundChange>& changes) {
  const std::size_t first = changes.size();
  changes.push_back(change);
  if (is_trivial()) return;
  find_broken();
  if (!has_intact_) return;
  is_in_orbit_[change.variable()] = 1;
  for (std::size_t k = first; k < changes.size(); ++k) {
    const std::span<const Symmetries::Move> moves = symmetries_.moves_of(changes[k].variable());
    work_ += work_of_moves.of(std::ssize(moves));
    for (const auto [permutation, to] : moves) {
      if (is_broken_[permutation] != 0 || is_in_orbit_[to] != 0) continue;
      is_in_orbit_[to] = 1;
      changes.push_back({change.side.of(to), change.value});
    }
  }
  for (std::size_t k = first; k < changes.size(); ++k) is_in_orbit_[changes[k].variable()] = 0;
}

}  // namespace bw::mip
