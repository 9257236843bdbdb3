#include <gtest/gtest.h>

#include "embedding/small_solves.hpp"

namespace bw::testing {
namespace {

TEST(CountedWork, RepeatsAndGrowsWithTheModelInEverySolver) {
  for (const Path path :
       {Path::lp, Path::lp_solver, Path::dense_qp, Path::sparse_qp, Path::qp_solver, Path::milp, Path::miqp,
        Path::nlp, Path::outer_approximation, Path::nonlinear_tree}) {
    SCOPED_TRACE(static_cast<int>(path));
    const auto work_at = [&](int size) { return SmallSolve(1, size, {.threads = 1}).run(path).work; };
    EXPECT_GT(work_at(3), 0);
    EXPECT_GT(work_at(14), work_at(3));
    EXPECT_EQ(work_at(14), work_at(14));
  }
}

}  // namespace
}  // namespace bw::testing
