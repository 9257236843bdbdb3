#include "nlp/expressions/divergence.hpp"

#include <cmath>

namespace bw::nlp {
namespace {

// The share of its terms that an LP leaves of a rate that is zero.
constexpr double noise_in_rates = 1e-9;

class Divergence {
 public:
  Divergence(std::span<const Interval> box, std::span<const double> d) : analysis_(box), d_(d) {}

  int of(const Expression& expression) {
    compute_bottom_up(expression, signs_, [&](const ExpressionNode& node) { return of_node(node); });
    return of_sum(expression);
  }

 private:
  // All the terms of a sum move the same way, so one that diverges takes the sum along.
  int of_sum(const Expression& sum) const {
    double rate = 0;
    double terms = 0;
    for (const auto& [j, a] : sum.linear) {
      rate += a * d_[j];
      terms += std::abs(a * d_[j]);
    }
    if (std::abs(rate) > noise_in_rates * std::max(terms, 1.0)) return rate > 0 ? 1 : -1;
    for (const auto& [node, coefficient] : sum.nonlinear) {
      const int sign = signs_.at(node.get());
      if (sign != 0 && coefficient != 0) return coefficient > 0 ? sign : -sign;
    }
    return 0;
  }

  int of_node(const ExpressionNode& node) {
    using enum Operation;
    const int a = of_sum(node.arguments[0]);
    const int b = node.arguments.size() > 1 ? of_sum(node.arguments[1]) : 0;
    const auto is_positive = [&](int k) { return analysis_.range(node.arguments[k]).lower > 0; };
    switch (node.operation) {
      case identity:
      case sinh:
      case asinh:
        return a;
      case sqrt:
      case log:
      case log10:
      case exp:
        return std::max(a, 0);
      case power:
        return is_constant(node.arguments[1]) && node.arguments[1].constant > 0 ? std::max(a, 0) : 0;
      case product:
        return (a > 0 && (b > 0 || is_positive(1))) || (b > 0 && is_positive(0)) ? 1 : 0;
      case min:
      case max:
        return a == b ? a : 0;
      default:
        return 0;
    }
  }

  CurvatureAnalysis analysis_;
  std::span<const double> d_;
  std::unordered_map<const ExpressionNode*, int> signs_;
};

}  // namespace

int divergence(const Expression& expression, std::span<const Interval> box, std::span<const double> d) {
  return Divergence(box, d).of(expression);
}

}  // namespace bw::nlp
