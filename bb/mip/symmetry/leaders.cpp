#include "bb/mip/symmetry/leaders.hpp"

#include "bb/mip/basics/work.hpp"
#include "bb/mip/symmetry/orbits.hpp"

namespace bw::mip {
namespace {

constexpr Work budget_of_leaders{10'000'000, 200};  // By the nonzeros.

// How many bounds follow from these, or nothing if they fail.
std::optional<int> count_consequences(std::span<const BoundChange> changes, Domain& domain) {
  for (const BoundChange& change : changes) domain.tighten(change);
  const std::optional<int> count = domain.propagate() ? std::optional(domain.position()) : std::nullopt;
  domain.backtrack(0);
  return count;
}

// The leader that settles most, since the others must then avoid it.
std::optional<BoundChange> choose_leader(Orbits& orbits, Domain& domain, const DebugSolution& debug,
                                         std::int64_t last_work) {
  std::vector<std::uint8_t> is_tried(domain.structure().problem.variables());
  std::optional<BoundChange> best;
  int most_consequences = 0;
  std::vector<BoundChange> zeros;
  for (const int j : domain.structure().integers) {
    if (is_tried[j] != 0 || !domain.is_binary(j)) continue;
    if (domain.work() + orbits.work() > last_work) break;
    zeros.clear();
    orbits.spread(BoundChange::at_most(j, 0), zeros);
    for (const BoundChange& zero : zeros) is_tried[zero.variable()] = 1;
    const BoundChange one = BoundChange::at_least(j, 1);
    if (zeros.size() == 1 || (debug && !debug.satisfies(one)) || count_consequences(zeros, domain)) continue;
    const int consequences = count_consequences({&one, 1}, domain).value_or(0);
    if (consequences <= most_consequences) continue;
    best = one;
    most_consequences = consequences;
  }
  return best;
}

}  // namespace

int fix_leaders(std::vector<Permutation>& permutations, Domain& domain, const DebugSolution& debug) {
  const Problem& problem = domain.structure().problem;
  const Symmetries symmetries(permutations, problem.variables());
  Orbits orbits(symmetries, problem.variables());
  const std::int64_t last_work = domain.work() + budget_of_leaders.of(problem.a.nonzeros());
  int leaders = 0;
  while (!domain.is_infeasible()) {
    const std::optional<BoundChange> leader = choose_leader(orbits, domain, debug, last_work);
    if (!leader) break;
    ++leaders;
    orbits.add_decisions({&*leader, 1});
    if (domain.tighten(*leader)) domain.propagate();
    domain.commit();
  }
  std::vector<Permutation> intact;
  for (int k = 0; k < symmetries.size(); ++k) {
    if (orbits.is_intact(k)) intact.push_back(std::move(permutations[k]));
  }
  permutations = std::move(intact);
  domain.charge(orbits.work());
  return leaders;
}

}  // namespace bw::mip
