#include "nlp/expressions/composition.hpp"

#include <Eigen/SparseCholesky>
#include <cmath>
#include <numbers>

namespace bw::nlp {
namespace {

// What φ is like on the range of its argument.
struct Outer {
  bool convex = false;
  bool concave = false;
  bool rising = false;
  bool falling = false;
};

Curvature compose(Outer outer, const Curvature& g, Interval range) {
  return {outer.convex && (g.affine() || (outer.rising && g.convex) || (outer.falling && g.concave)),
          outer.concave && (g.affine() || (outer.rising && g.concave) || (outer.falling && g.convex)), range};
}

Interval image(Operation monotone, Interval a) {
  return between(operate_in_the_limit(monotone, a.lower), operate_in_the_limit(monotone, a.upper));
}

Interval clipped(Interval a) { return {std::max(0.0, a.lower), std::max(0.0, a.upper)}; }

}  // namespace

Curvature scaled(double factor, const Curvature& g) {
  if (factor < 0) return {g.concave, g.convex, factor * g.range};
  return {g.convex, g.concave, factor * g.range, g.log_convex, g.sum_of_squares};
}

Curvature composed(Operation operation, const Curvature& g) {
  using enum Operation;
  using std::numbers::pi;
  const Interval a = g.range;
  const auto within = [&](double lower, double upper) { return a.lower >= lower && a.upper <= upper; };
  switch (operation) {
    case identity:
      return g;
    case sqrt:
      return raised(g, 0.5);
    case exp:
      return {g.convex, false, image(exp, a), g.convex};
    case log:
    case log10:
      return {g.log_convex, g.concave, image(operation, clipped(a))};
    case abs:
    case cosh:
      return compose({true, false, a.nonnegative(), a.nonpositive()}, g, image(operation, magnitude(a)));
    case sinh:
      return compose({a.nonnegative(), a.nonpositive(), true}, g, image(sinh, a));
    case atan:
    case tanh:
    case asinh:
      return compose({a.nonpositive(), a.nonnegative(), true}, g, image(operation, a));
    case sin:
      return compose({within(-pi, 0), within(0, pi)}, g, {-1, 1});
    case cos:
      return compose({within(pi / 2, 3 * pi / 2), within(-pi / 2, pi / 2)}, g, {-1, 1});
    default:
      return {};
  }
}

Curvature raised(const Curvature& g, double exponent) {
  const auto powers = [&](Interval a) {
    return between(std::pow(a.lower, exponent), std::pow(a.upper, exponent));
  };
  const Interval a = g.range;
  const bool whole = exponent == std::round(exponent);
  const bool even = whole && std::fmod(exponent, 2) == 0;
  if (even && exponent > 0) {
    Curvature result = compose({true, false, a.nonnegative(), a.nonpositive()}, g, powers(magnitude(a)));
    result.sum_of_squares = result.convex;
    return result;
  }
  if (whole && !a.nonnegative()) {
    return a.nonpositive() ? scaled(even ? 1 : -1, raised(scaled(-1, g), exponent)) : Curvature{};
  }
  // A fractional power is defined where g ≥ 0, which need not be a convex set if g is convex.
  const Interval range = powers(magnitude(clipped(a)));
  if (exponent > 1) return compose({true, false, a.nonnegative()}, g, range);
  if (exponent > 0) return compose({false, true, true}, g, range);
  return compose({true, false, false, true}, g, range);
}

bool is_semidefinite(const Expression& polynomial, bool whole) {
  // The constant stands as the square of a variable of its own.
  constexpr int one = -1;
  std::vector<QuadraticTerm> terms = polynomial.quadratic;
  if (whole) {
    for (const auto& [variable, coefficient] : polynomial.linear)
      terms.push_back({one, variable, coefficient});
    if (polynomial.constant != 0) terms.push_back({one, one, polynomial.constant});
  }
  std::unordered_map<int, int> position;
  std::vector<double> root;
  for (const auto& [first, second, coefficient] : terms) {
    if (first != second) continue;
    if (coefficient <= 0) return false;
    position.emplace(first, root.size());
    root.push_back(std::sqrt(coefficient));
  }

  // Scaled to a unit diagonal, so that the allowance for rounding means the same for every variable.
  const int size = static_cast<int>(root.size());
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [first, second, coefficient] : terms) {
    if (first == second) continue;
    if (!position.contains(first) || !position.contains(second)) return false;
    const int i = position[first];
    const int j = position[second];
    entries.emplace_back(std::max(i, j), std::min(i, j), 0.5 * coefficient / (root[i] * root[j]));
  }
  if (entries.empty()) return true;
  for (int j = 0; j < size; ++j) entries.emplace_back(j, j, 1 + 1e-11);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
  return factors.info() == Eigen::Success && factors.vectorD().minCoeff() > 0;
}

}  // namespace bw::nlp
