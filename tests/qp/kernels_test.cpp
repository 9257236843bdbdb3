#include "core/kernels/kernels.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "branchwork/basics.hpp"
#include "core/numerics.hpp"

namespace bw::kernels {
namespace {

// Small whole numbers make every sum exact, in any order.
Vector whole_numbers(Random& random, int size) {
  Vector result(size);
  for (double& entry : result) entry = random.between(-9, 9);
  return result;
}

TEST(Kernels, EveryTargetMatchesPlainLoopsAtEveryLength) {
  for (const Table* simd : all_tables()) {
    for (int length = 0; length <= 136; length += lanes) {
      Random random(length);
      const std::vector<int> index = {5, 0, 3, 6, 1, 2};
      const Rows rows{index, length + lanes, length};
      const Vector matrix = whole_numbers(random, 7 * rows.stride);
      const Vector x = whole_numbers(random, length);
      const Vector weights = whole_numbers(random, 6);
      Vector combined = x;
      Vector dots(6);
      Vector updated = matrix;
      simd->combine(matrix.data(), rows, weights.data(), combined.data());
      simd->dots(matrix.data(), rows, x.data(), dots.data());
      simd->rank_one(updated.data(), rows, 2, weights.data(), x.data());
      for (int i = 0; i < 6; ++i) {
        for (int k = 0; k < length; ++k) {
          const double entry = matrix[index[i] * rows.stride + k];
          combined[k] -= weights[i] * entry;
          dots[i] -= entry * x[k];
          updated[index[i] * rows.stride + k] -= 2 * weights[i] * x[k];
        }
      }
      EXPECT_EQ(combined, x);
      EXPECT_EQ(dots, Vector(6));
      EXPECT_EQ(updated, matrix);
    }
  }
}

TEST(Kernels, TiesGoToTheFirstIndexOnEveryTarget) {
  Vector values(24);
  values[6] = values[17] = -3;
  values[9] = 2;
  const Vector lower(24, -1);
  const Vector ones(24, 1);
  for (const Table* simd : all_tables()) {
    const Choice choice = simd->largest_excess(values.data(), lower.data(), ones.data(), ones.data(), 24);
    EXPECT_EQ(choice.index, 6);
    EXPECT_EQ(choice.value, 2);
    EXPECT_EQ(simd->largest_excess(ones.data(), lower.data(), ones.data(), ones.data(), 24).index, -1);
  }
}

TEST(Kernels, TheRatioTestPrefersALargeRateWithinItsSlack) {
  const Vector values = {1e-6, 1.001, 5, 0, 0, 0, 0, 0};
  const Vector rates = {-1e-6, -1, -1, -1, -1e-12, 1, 0, 0};
  const Vector mask = {1, 1, 1, 0, 1, 1, 1, 1};
  const Vector lower(8);
  const Vector upper(8, infinity);
  for (const Table* simd : all_tables()) {
    RatioTest test{values.data(), rates.data(), lower.data(), upper.data(), mask.data(), 8, 1,
                   1e-8,          1e-9,         infinity};
    EXPECT_EQ(simd->ratio_test(test).index, 1);
    test.slack = 1e-12;
    EXPECT_EQ(simd->ratio_test(test).index, 0);
    test.longest = 0.5;
    EXPECT_EQ(simd->ratio_test(test).index, -1);
  }
}

}  // namespace
}  // namespace bw::kernels
