// Proves that an expression is convex or concave on a box, or rather on the part of the box where it is
// defined, which is then convex too. Failing to prove it says nothing.
//
// The rules are those of composition (φ∘g is convex if φ is convex and g is affine, or convex with φ
// rising on its range, or concave with φ falling), and these forms, where t is affine and positive:
//   quadratic forms    by a factorisation, however they are spread over the terms of a sum
//   √q and q / t       for a sum of squares q
//   Π gₖ^pₖ, gₖ ≥ 0    convex if all p ≤ 0, or if one p is positive and Σp ≥ 1; concave if all p ≥ 0, Σp ≤ 1
//   t · g(x / t)       as g
//   (αt + β) / t, t log t, and the logarithm of a sum of exponentials.
#pragma once

#include <optional>

#include "nlp/expressions/interval.hpp"
#include "nlp/expressions/polynomials.hpp"

namespace bw::nlp {

struct Curvature {
  bool convex = false;
  bool concave = false;
  Interval range = {};
  bool log_convex = false;
  bool sum_of_squares = false;  // Of affine functions, or of convex ones that are not negative.

  bool affine() const { return convex && concave; }
};

// It remembers the nodes that it has seen, which must outlive it, as must the box.
class CurvatureAnalysis {
 public:
  explicit CurvatureAnalysis(std::span<const Interval> box) : box_(box) {}

  Curvature operator()(const Expression& expression);
  Interval range(const Expression& expression);  // The same range, with less work.

  // coefficient · Π x[variable]^exponent over variables that are not negative.
  struct PowerProduct {
    double coefficient;
    std::vector<std::pair<int, double>> powers = {};
  };
  std::optional<PowerProduct> as_power_product(const Expression& expression);

 private:
  struct Factor {
    int variable;  // If the base is just that, else −1.
    Curvature base;
    double exponent;
  };
  // coefficient · Π base^exponent, with no base negative.
  struct Monomial {
    double coefficient = 1;
    std::vector<Factor> factors = {};
  };
  struct Facts {
    Curvature curvature;
    std::optional<Monomial> monomial = {};
  };

  Curvature of_sum(const Expression& sum);
  Curvature term_by_term(const Expression& sum) const;
  Curvature of_quadratic_part(const Expression& sum);
  Facts of_node(const ExpressionNode& node);
  Curvature of_product(const Expression& left, const Expression& right, const Curvature& a,
                       const Curvature& b);
  Curvature of_quotient(const Expression& top, const Expression& bottom, const Curvature& a,
                        const Curvature& b);
  Curvature of_perspective(const Expression& scale, const Expression& scaled);
  bool is_sum_of_squares(const Expression& sum, const Curvature& known);
  std::optional<Monomial> as_monomial(const Expression& sum, const Curvature& known) const;
  std::optional<Monomial> monomial_of_node(const ExpressionNode& node, const Curvature& a,
                                           const Curvature& b) const;
  static Curvature of_monomial(const Monomial& monomial);

  std::span<const Interval> box_;
  // While judging g in t · g(x / t): t. Then the quotients by it are the only affine things.
  const Expression* divisor_ = nullptr;
  Polynomials polynomials_;
  std::unordered_map<const ExpressionNode*, Facts> facts_;
};

}  // namespace bw::nlp
