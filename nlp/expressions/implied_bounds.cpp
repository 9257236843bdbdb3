#include "nlp/expressions/implied_bounds.hpp"

#include <cmath>
#include <deque>
#include <unordered_set>

#include "nlp/expressions/curvature.hpp"
#include "nlp/expressions/squares.hpp"

namespace bw::nlp {
namespace {

constexpr double linear_rounding = 1e-15;  // Of a sum, for each term, relative to its terms.
constexpr double widest_fixing = 1e-12;
// Functions, their inverses and factorisations round more.
constexpr double nonlinear_rounding = 1e-10;
// A derived bound beyond this does the arithmetic more harm than good.
constexpr double largest_derived_bound = 1e9;
constexpr int most_passes = 5;

// The least values of a sum's terms, of which each can be left out in turn.
class LeastSum {
 public:
  void add(double least) {
    if (std::isinf(least)) {
      ++infinite_;
    } else {
      finite_part_ += least;
      size_ += std::abs(least);
    }
  }
  double without(double own) const {
    if (std::isinf(own)) return infinite_ > 1 ? -infinity : finite_part_;
    return infinite_ > 0 ? -infinity : finite_part_ - own;
  }
  double size() const { return size_; }

 private:
  double finite_part_ = 0;
  double size_ = 0;
  int infinite_ = 0;
};

Interval positive_powers(Interval a, double exponent) {
  return between(std::pow(std::max(a.lower, 0.0), exponent), std::pow(std::max(a.upper, 0.0), exponent));
}

// The values of a at which a^exponent lies in `value`.
Interval base_for(Interval value, double exponent, Interval base) {
  const Interval roots = positive_powers(value, 1 / exponent);
  if (base.nonnegative() || exponent != std::round(exponent)) return roots;
  return exponent > 0 && std::fmod(exponent, 2) == 0 ? Interval{-roots.upper, roots.upper} : Interval{};
}

// Passes the ranges that expressions must lie in down to their variables.
class Narrowing {
 public:
  explicit Narrowing(std::vector<Interval>& box) : box_(box), analysis_(box) {}

  void require(const Expression& expression, Interval range) {
    pending_.emplace_back(&expression, range);
    visited_.clear();
    while (!pending_.empty()) {
      const auto [sum, wanted] = pending_.back();
      pending_.pop_back();
      if (wanted.upper < infinity) limit_sum(*sum, 1, wanted.upper);
      if (wanted.lower > -infinity) limit_sum(*sum, -1, -wanted.lower);
    }
  }

 private:
  // sign · sum ≤ side
  void limit_sum(const Expression& sum, double sign, double side) {
    if (sum.quadratic.empty()) return limit_terms(sum, sign, side);
    Expression polynomial = merged(sum);
    polynomial.nonlinear.clear();
    const std::optional<CompletedSquares> completed = complete_squares(sign * polynomial);
    if (!completed) return;
    // The last square is reached first. It has the fewest variables, and each one before it adds one.
    Expression& squares = made_.emplace_back(completed->rest);
    for (const auto& [weight, base, pivot] : completed->squares)
      squares += weight * make_node(Operation::power, base, 2);
    for (const auto& [node, coefficient] : sum.nonlinear)
      squares.nonlinear.push_back({node, sign * coefficient});
    limit_terms(squares, 1, side + nonlinear_rounding * std::abs(sum.constant));
  }

  void limit_terms(const Expression& sum, double sign, double side) {
    std::vector<double> least;
    least.reserve(sum.linear.size());
    for (const auto& [j, a] : sum.linear) least.push_back((sign * a * box_[j]).lower);
    for (const auto& [node, a] : sum.nonlinear)
      least.push_back(analysis_.range(alone({node, sign * a})).lower);
    LeastSum total;
    total.add(sign * sum.constant);
    for (const double value : least) total.add(value);
    const double loose_side = side + nonlinear_rounding * (total.size() + std::abs(side));
    const auto range_of_term = [&](std::size_t k, double coefficient) {
      if (coefficient == 0) return Interval{};
      return (1 / (sign * coefficient)) * Interval{-infinity, loose_side - total.without(least[k])};
    };
    for (std::size_t k = 0; k < sum.linear.size(); ++k)
      limit_variable(sum.linear[k].variable, range_of_term(k, sum.linear[k].coefficient));
    for (std::size_t k = 0; k < sum.nonlinear.size(); ++k)
      limit_node(*sum.nonlinear[k].node, range_of_term(sum.linear.size() + k, sum.nonlinear[k].coefficient));
  }

  void limit_variable(int j, Interval wanted) {
    Interval& range = box_[j];
    if (std::abs(wanted.lower) <= largest_derived_bound)
      range.lower = std::clamp(wanted.lower, range.lower, range.upper);
    if (std::abs(wanted.upper) <= largest_derived_bound)
      range.upper = std::clamp(wanted.upper, range.lower, range.upper);
  }

  void limit_node(const ExpressionNode& node, Interval value) {
    if ((value.lower == -infinity && value.upper == infinity) || !visited_.insert(&node).second) return;
    for (std::size_t k = 0; k < node.arguments.size(); ++k) {
      if (!is_constant(node.arguments[k])) pending_.emplace_back(&node.arguments[k], inverse(node, k, value));
    }
  }

  Interval inverse(const ExpressionNode& node, std::size_t k, Interval value) {
    using enum Operation;
    const std::vector<Expression>& arguments = node.arguments;
    switch (node.operation) {
      case identity:
        return value;
      case sqrt:
        return positive_powers(value, 2);
      case exp:
        return between(std::log(std::max(value.lower, 0.0)), std::log(value.upper));
      case log:
        return {std::exp(value.lower), std::exp(value.upper)};
      case log10:
        return {std::pow(10, value.lower), std::pow(10, value.upper)};
      case abs:
        return between(-value.upper, value.upper);
      case cosh:
        return between(-std::acosh(value.upper), std::acosh(value.upper));
      case max:
        return {-infinity, value.upper};
      case min:
        return {value.lower, infinity};
      case power:
        if (!is_constant(arguments[1])) return {};
        return base_for(value, arguments[1].constant, analysis_.range(arguments[0]));
      case quotient:
        if (k == 0 || !is_constant(arguments[0]) || arguments[0].constant == 0) return {};
        return base_for((1 / arguments[0].constant) * value, -1, analysis_.range(arguments[1]));
      default:
        return {};
    }
  }

  std::vector<Interval>& box_;
  std::deque<Expression> made_;  // The analysis remembers their nodes.
  CurvatureAnalysis analysis_;   // Its ranges may be those of an earlier, wider box.
  std::vector<std::pair<const Expression*, Interval>> pending_;
  std::unordered_set<const ExpressionNode*> visited_;
};

std::ptrdiff_t count_missing_bounds(std::span<const Interval> box) {
  return std::ranges::count(box, -infinity, &Interval::lower) +
         std::ranges::count(box, infinity, &Interval::upper);
}

}  // namespace

void tighten_by_row(std::span<const LinearTerm> terms, Interval sides, std::span<Interval> box) {
  for (const double sign : {1.0, -1.0}) {
    const double side = sign > 0 ? sides.upper : -sides.lower;
    if (side == infinity) continue;
    const auto least = [&](const LinearTerm& term) {
      return (sign * term.coefficient * box[term.variable]).lower;
    };
    LeastSum total;
    for (const LinearTerm& term : terms) total.add(least(term));
    const double rounding = linear_rounding * static_cast<double>(terms.size() - 1) * total.size();
    for (const LinearTerm& term : terms) {
      const double a = sign * term.coefficient;
      const double bound = (side - total.without(least(term)) + rounding) / a;
      if (!std::isfinite(bound)) continue;
      Interval& range = box[term.variable];
      double& tightened = a > 0 ? range.upper : range.lower;
      const double opposite = a > 0 ? range.lower : range.upper;
      tightened = std::clamp(bound, range.lower, range.upper);
      if (range.upper - range.lower <= std::min(2 * rounding / std::abs(a), widest_fixing))
        tightened = opposite;
    }
  }
}

std::vector<Interval> implied_box(const Model& model, std::span<const Interval> sides,
                                  std::vector<Interval> box) {
  const std::span<const Constraint> rows = model.constraints();
  for (int pass = 0; pass < most_passes; ++pass) {
    const std::ptrdiff_t missing = count_missing_bounds(box);
    Narrowing narrowing(box);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!rows[i].body.is_linear()) narrowing.require(rows[i].body, sides[i]);
    }
    if (count_missing_bounds(box) == missing) break;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].body.is_linear() && !rows[i].when) tighten_by_row(rows[i].body.linear, sides[i], box);
    }
  }
  return box;
}

}  // namespace bw::nlp
