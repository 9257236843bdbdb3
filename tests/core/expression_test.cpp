#include "branchwork/expression.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

namespace bw {
namespace {

constexpr Variable x{0};
constexpr Variable y{1};
constexpr std::array point = {0.5, 3.0};

TEST(Expression, ProductsOfLinearFactorsAreQuadraticTerms) {
  const Expression product = (x + 1) * (2 * y - x) + pow(x - y, 2);
  EXPECT_TRUE(product.nonlinear.empty());
  EXPECT_DOUBLE_EQ(value_at(product, point), 1.5 * 5.5 + 6.25);
}

TEST(Expression, EvaluatesFunctionsQuotientsAndHigherProducts) {
  EXPECT_DOUBLE_EQ(value_at(x * y * y * y, point), 13.5);
  EXPECT_DOUBLE_EQ(value_at(exp(x) / log(y) - 2 * sin(x * y), point),
                   std::exp(0.5) / std::log(3.0) - 2 * std::sin(1.5));
  EXPECT_DOUBLE_EQ(value_at(pow(x - y, 3) + pow(y, x), point), -15.625 + std::sqrt(3.0));
  EXPECT_DOUBLE_EQ(value_at(max(x, y) - min(x, 0) + abs(x - y), point), 5.5);
}

TEST(Expression, FoldsConstants) {
  const Expression folded = sqrt(Expression(4)) * x / 4 + pow(y, 1) + pow(y, 0);
  EXPECT_TRUE(folded.is_linear());
  EXPECT_DOUBLE_EQ(value_at(folded, point), 4.25);
}

TEST(Expression, IsNanWhereUndefined) {
  EXPECT_TRUE(std::isnan(value_at(log(x - y), point)));
  EXPECT_TRUE(std::isnan(value_at(1 / (1 / (y - 3)), point)));
  EXPECT_TRUE(std::isnan(value_at(max(1, sqrt(x - y)), point)));
}

TEST(Expression, RejectsAShortPoint) { EXPECT_THROW(value_at(sin(Variable{2}), point), Error); }

TEST(Expression, DeepSharedGraphsNeedNoStack) {
  Expression chain = x;
  double expected = point[0];
  for (int level = 0; level < 100000; ++level) {
    chain = cos(0.5 * chain + 0.25 * chain);
    expected = std::cos(0.75 * expected);
  }
  EXPECT_NEAR(value_at(chain, point), expected, 1e-12);
}

}  // namespace
}  // namespace bw
