#include "lp/proofs/certificates.hpp"

#include <gtest/gtest.h>

namespace bw::lp {
namespace {

using Vector = std::vector<double>;

// Minimise −x subject to x − y ≤ side and x, y ≥ 0.
Problem wedge(double side) {
  Problem problem;
  problem.a = SparseMatrix::from_triplets(1, 2, std::vector<Triplet>{{0, 0, 1}, {0, 1, -1}});
  problem.cost = {-1, 0};
  problem.lower = {0, 0, -infinity};
  problem.upper = {infinity, infinity, side};
  return problem;
}

TEST(Certificates, AnImprovingRayMustImproveAndStayFeasible) {
  EXPECT_TRUE(is_improving_ray(wedge(1), Vector{1, 1}));
  EXPECT_FALSE(is_improving_ray(wedge(1), Vector{1, 0.999}));
  EXPECT_FALSE(is_improving_ray(wedge(1), Vector{0, 1}));
}

TEST(Certificates, AFarkasRayMustHaveItsSignAndAGap) {
  Problem problem = wedge(-2);
  EXPECT_FALSE(is_farkas_ray(problem, Vector{-1}));
  problem.upper[1] = 2;
  EXPECT_FALSE(is_farkas_ray(problem, Vector{-1}));
  problem.upper[1] = 1;
  EXPECT_TRUE(is_farkas_ray(problem, Vector{-1}));
  EXPECT_FALSE(is_farkas_ray(problem, Vector{1}));
}

TEST(Certificates, ResidualsShowEachBrokenCondition) {
  Problem problem = wedge(1);
  problem.upper[1] = 1;
  const auto at = [&](const Vector& values, const Vector& multipliers) {
    return residuals(problem, {Status::optimal, "", values, multipliers, {}, {}});
  };
  EXPECT_EQ(at({2, 1, 1}, {0, -1, -1}).primal + at({2, 1, 1}, {0, -1, -1}).dual, 0);
  EXPECT_GT(at({3, 1, 1}, {0, -1, -1}).primal, 0.1);
  EXPECT_GT(at({2, 1, 1}, {0, 0, -1}).dual, 0.1);
  EXPECT_GT(at({1, 0, 1}, {0, -1, -1}).dual, 0.1);
}

}  // namespace
}  // namespace bw::lp
