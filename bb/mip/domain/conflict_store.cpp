#include "bb/mip/domain/conflict_store.hpp"

#include <algorithm>

#include "bb/mip/basics/work.hpp"
#include "bb/mip/domain/domain.hpp"

namespace bw::mip {
namespace {

constexpr Work work_of_watches{0, 4};
constexpr Work work_of_moving_a_watch{10, 2};

}  // namespace

void ConflictStore::add(std::span<const BoundChange> bounds) {
  if (watches_.empty()) watches_.resize(2 * static_cast<std::size_t>(variables_));
  ++clock_;
  conflicts_.push_back({bounds_.size(), bounds.size(), clock_});
  bounds_.insert(bounds_.end(), bounds.begin(), bounds.end());
  watch(static_cast<int>(conflicts_.size()) - 1);
}

void ConflictStore::watch(int conflict) {
  const std::span<const BoundChange> all = bounds(conflict);
  watches_[all[0].side.index()].push_back({conflict, all[1]});
  watches_[all[1].side.index()].push_back({conflict, all[0]});
}

// All bounds of the conflict but `open` hold, so that one must not.
bool ConflictStore::conclude(int conflict, const BoundChange& open, Domain& domain) {
  if (domain.excludes(open)) return true;
  ++clock_;
  conflicts_[conflict].last_use = clock_;
  if (domain.holds(open)) return domain.fail({Reason::conflict, conflict});
  return domain.tighten(open.negated(), {Reason::conflict, conflict});
}

bool ConflictStore::visit_watches(Side side, Domain& domain) {
  std::vector<Watch>& watches = watches_[side.index()];
  domain.charge(work_of_watches.of(std::ssize(watches)));
  for (std::size_t w = 0; w < watches.size();) {
    if (domain.excludes(watches[w].blocker)) {
      ++w;
      continue;
    }
    const int conflict = watches[w].conflict;
    const std::span<BoundChange> all(bounds_.data() + conflicts_[conflict].begin, conflicts_[conflict].size);
    if (all[0].side == side) std::swap(all[0], all[1]);
    watches[w].blocker = all[0];
    if (!domain.holds(all[1]) || domain.excludes(all[0])) {
      ++w;
      continue;
    }
    const auto other =
        std::find_if(all.begin() + 2, all.end(), [&](const BoundChange& b) { return !domain.holds(b); });
    domain.charge(work_of_moving_a_watch.of(other - all.begin()));
    if (other == all.end()) {
      if (!conclude(conflict, all[0], domain)) return false;
      ++w;
      continue;
    }
    std::swap(all[1], *other);
    watches_[all[1].side.index()].push_back(watches[w]);
    watches[w] = watches.back();
    watches.pop_back();
  }
  return true;
}

// A new conflict may already have a single open bound, which no watch would report.
bool ConflictStore::propagate_new(Domain& domain) {
  while (first_new_ < conflicts_.size()) {
    const int conflict = static_cast<int>(first_new_);
    ++first_new_;
    const std::span<const BoundChange> all = bounds(conflict);
    const auto is_open = [&](const BoundChange& bound) { return !domain.holds(bound); };
    const auto open = std::ranges::find_if(all, is_open);
    if (open != all.end() && std::any_of(open + 1, all.end(), is_open)) continue;
    if (!conclude(conflict, open == all.end() ? all[0] : *open, domain)) return false;
  }
  return true;
}

void ConflictStore::prune() {
  std::ranges::sort(conflicts_, std::greater(), &Conflict::last_use);
  conflicts_.resize(conflicts_.size() / 2);
  std::vector<BoundChange> kept;
  for (Conflict& conflict : conflicts_) {
    const auto begin = bounds_.begin() + static_cast<std::ptrdiff_t>(conflict.begin);
    conflict.begin = kept.size();
    kept.insert(kept.end(), begin, begin + static_cast<std::ptrdiff_t>(conflict.size));
  }
  bounds_ = std::move(kept);
  for (std::vector<Watch>& watches : watches_) watches.clear();
  for (int conflict = 0; conflict < std::ssize(conflicts_); ++conflict) watch(conflict);
  first_new_ = conflicts_.size();
}

}  // namespace bw::mip
