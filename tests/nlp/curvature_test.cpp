#include "nlp/expressions/curvature.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "core/numerics.hpp"

namespace bw::nlp::curvature_test {
namespace {

// x and y are free of sign; p, q and r are positive.
constexpr Variable x{0}, y{1}, p{2}, q{3}, r{4};
constexpr std::array<Interval, 5> box = {{{-2, 2}, {-3, 1}, {0, 3}, {0.1, 2}, {0.5, 4}}};

Curvature judge(const Expression& function) { return CurvatureAnalysis(box)(function); }

TEST(Curvature, ProvesTheKnownConvexForms) {
  const Expression t = 1e-3 + p;
  const std::vector<Expression> convex = {exp(x * x + y) - log(1 + p),
                                          x * x - 2 * x * y + y * y + exp(p),
                                          sqrt(1e-4 + x * x + y * y),
                                          sqrt(square(x - y + 1) + square(p - 2)),
                                          square(x - y) / q,
                                          (x * x + y * y) / (p + q),
                                          pow(p, -0.3) * pow(q, -2) / r,
                                          pow(p, 2.5) * pow(q, -1) * pow(r, -0.5),
                                          -sqrt(p * q),
                                          -pow(p, 0.2) * pow(q, 0.3) * pow(r, 0.5),
                                          -p / (1 + p),
                                          q * log(q),
                                          log(exp(x) + 2 * exp(y)),
                                          square(pow(2, x + y) + pow(2, p)),
                                          (q / t - log(1 + r / t)) * t,
                                          t * (square(x / t) - 35 * x / t),
                                          pow(p + q, 2.5),
                                          abs(x - y) + max(x, y * y),
                                          p * p * p,
                                          40 / p};
  for (std::size_t k = 0; k < convex.size(); ++k) {
    EXPECT_TRUE(judge(convex[k]).convex) << k;
    EXPECT_FALSE(judge(convex[k]).concave) << k;
    EXPECT_TRUE(judge(-convex[k]).concave) << k;
  }
}

TEST(Curvature, ClaimsNothingForNearMisses) {
  const std::vector<Expression> neither = {x * y,
                                           x * x - 2.001 * x * y + y * y,
                                           pow(x, 3),
                                           1 / x,
                                           sqrt(x * x + y),
                                           pow(p, 0.6) * pow(q, 0.6),
                                           pow(p, 1.5) / q,
                                           square(x) / y,
                                           square(x * x - 1),
                                           q * log(r),
                                           (q / r + exp(x)) * r,
                                           sin(x),
                                           1e8 * x * x - 1e-8 * y * y};
  for (std::size_t k = 0; k < neither.size(); ++k) {
    EXPECT_FALSE(judge(neither[k]).convex) << k;
    EXPECT_FALSE(judge(neither[k]).concave) << k;
  }
}

Expression random_expression(Random& random, int depth) {
  if (depth == 0) return random.between(-1, 2) * Variable{random.below(5)} + random.between(0, 1);
  const Expression a = random_expression(random, depth - 1);
  const Expression b = random_expression(random, random.below(depth));
  switch (random.below(8)) {
    case 0:
      return a + random.between(-2, 2) * b;
    case 1:
      return make_node(Operation::product, a, b);
    case 2:
      return a / b;
    case 3:
    case 4:
      return pow(a, random.between(-4, 8) / 2.0);
    case 5:
      return random.below(2) == 0 ? min(a, b) : max(a, b);
    default:
      return make_node(static_cast<Operation>(random.below(static_cast<int>(Operation::floor))), a);
  }
}

TEST(Curvature, EveryClaimHoldsAtRandomMidpoints) {
  Random random(1);
  int claims = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    const Expression function = random_expression(random, 1 + trial % 3);
    if (function.is_linear() || !footprint(function).finite) continue;
    const Curvature claim = judge(function);
    claims += claim.convex || claim.concave ? 1 : 0;
    for (int sample = 0; sample < 10; ++sample) {
      std::array<double, 5> a{}, b{}, middle{};
      for (int j = 0; j < 5; ++j) {
        a[j] = random.uniform(box[j].lower, box[j].upper);
        b[j] = random.uniform(box[j].lower, box[j].upper);
        middle[j] = (a[j] + b[j]) / 2;
      }
      const double at_a = value_at(function, a);
      const double chord = (at_a + value_at(function, b)) / 2;
      if (!std::isfinite(chord)) continue;
      const double slack = 1e-9 * (1 + std::abs(chord) + std::abs(at_a));
      ASSERT_TRUE(at_a >= claim.range.lower - slack && at_a <= claim.range.upper + slack) << trial;
      ASSERT_TRUE(!claim.convex || value_at(function, middle) <= chord + slack) << trial;
      ASSERT_TRUE(!claim.concave || value_at(function, middle) >= chord - slack) << trial;
    }
  }
  EXPECT_GT(claims, 2000);
}

}  // namespace
}  // namespace bw::nlp::curvature_test
