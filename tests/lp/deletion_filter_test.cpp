#include "lp/deletion_filter.hpp"

#include <gtest/gtest.h>

#include "lp/random_problems.hpp"
#include "lp/simplex/simplex.hpp"

namespace bw::lp {
namespace {

bool is_infeasible(Problem problem, const Subsystem& subsystem) {
  for (std::size_t k = 0; k < problem.lower.size(); ++k) {
    if (subsystem[2 * k] == Membership::out) problem.lower[k] = -infinity;
    if (subsystem[2 * k + 1] == Membership::out) problem.upper[k] = infinity;
  }
  return Simplex(problem, {}).solve({}) == Status::infeasible;
}

TEST(DeletionFilter, LeavesAnInfeasibleSetThatNeedsEachMember) {
  const Limits limits;
  int found = 0;
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = random_problem(random, {.variables = 20, .rows = 14, .feasible = false});
    Subsystem subsystem(2 * problem.lower.size(), Membership::candidate);
    const FeasibilityOracle oracle = simplex_oracle(problem, {}, limits);
    if (oracle(subsystem) != Feasibility::infeasible) continue;
    ++found;
    ASSERT_TRUE(deletion_filter(subsystem, oracle, limits));
    ASSERT_TRUE(is_infeasible(problem, subsystem));
    for (Membership& member : subsystem) {
      if (member == Membership::out) continue;
      member = Membership::out;
      ASSERT_FALSE(is_infeasible(problem, subsystem));
      member = Membership::candidate;
    }
  }
  EXPECT_GT(found, 50);
}

TEST(DeletionFilter, KeepsAMemberWhoseTestIsUndecided) {
  Subsystem subsystem(100, Membership::candidate);
  const auto oracle = [](const Subsystem& trial) {
    if (trial[7] == Membership::out) return Feasibility::feasible;
    return trial[60] == Membership::out ? Feasibility::unknown : Feasibility::infeasible;
  };
  EXPECT_FALSE(deletion_filter(subsystem, oracle, {}));
  EXPECT_EQ(std::ranges::count(subsystem, Membership::candidate), 2);
}

}  // namespace
}  // namespace bw::lp
