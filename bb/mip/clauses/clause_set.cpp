#include "bb/mip/clauses/clause_set.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace bw::mip::clauses {
namespace {

// Clauses over so few levels are the ones that go on propagating (Audemard and Simon), and are always kept.
constexpr int lasting_glue = 2;
constexpr std::int64_t work_of_moving_an_atom = 8;

}  // namespace

int ClauseSet::add(std::span<const Atom> atoms, int glue) {
  const auto clause = static_cast<int>(store_.size());
  store_.push_back({static_cast<int>(atoms.size()), glue});
  store_.push_back({0, 2});
  store_.insert(store_.end(), atoms.begin(), atoms.end());
  watch(clause, atoms[0], atoms[1]);
  watch(clause, atoms[1], atoms[0]);
  if (glue > lasting_glue) ++learnt_;
  return clause;
}

void ClauseSet::reduce(const Trail& trail, std::int64_t& work) {
  work += work_of_moving_an_atom * (std::ssize(store_) + std::ssize(watches_));
  const std::vector<Atom> old = std::exchange(store_, {});
  std::vector<int> kept;
  std::vector<int> learnt;
  for (int clause = 0; clause < std::ssize(old); clause += header_size + old[clause].form)
    (old[clause].value > lasting_glue ? learnt : kept).push_back(clause);
  std::ranges::sort(learnt, {}, [&](int clause) {
    const bool was_used = old[clause + 1].form != 0;
    return std::tuple(!was_used, old[clause].value, -clause);
  });
  kept.insert(kept.end(), learnt.begin(), learnt.begin() + std::ssize(learnt) / 2);

  for (std::vector<Watch>& list : watches_) list.clear();
  learnt_ = 0;
  std::vector<Atom> open;
  for (const int clause : kept) {
    const std::span<const Atom> atoms(&old[clause + header_size], old[clause].form);
    if (std::ranges::any_of(atoms, [&](Atom atom) { return trail.is_true(atom); })) continue;
    open.clear();
    std::ranges::copy_if(atoms, std::back_inserter(open), [&](Atom atom) { return !trail.is_false(atom); });
    add(open.size() > 1 ? open : atoms, old[clause].value);
  }
}

}  // namespace bw::mip::clauses
