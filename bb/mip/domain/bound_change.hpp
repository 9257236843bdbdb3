#pragma once

namespace bw::mip {

// Each variable has two sides: 2j is the lower bound of x_j and 2j + 1 its upper bound.
constexpr int lower_side(int variable) { return 2 * variable; }
constexpr int upper_side(int variable) { return 2 * variable + 1; }
// The side that gives coefficient · x_j its least value.
constexpr int least_side(int variable, double coefficient) {
  return 2 * variable + (coefficient < 0 ? 1 : 0);
}

// x_j ≥ value or x_j ≤ value.
struct BoundChange {
  int side = -1;
  double value = 0;

  static BoundChange at_least(int variable, double value) { return {lower_side(variable), value}; }
  static BoundChange at_most(int variable, double value) { return {upper_side(variable), value}; }

  int variable() const { return side >> 1; }
  bool is_upper() const { return (side & 1) != 0; }
  // Whether a bound on the same side, or a variable's value, satisfies this one.
  bool holds_at(double bound) const { return is_upper() ? bound <= value : bound >= value; }
  // The other half of an integer's range.
  BoundChange negated() const { return {side ^ 1, is_upper() ? value + 1 : value - 1}; }
};

}  // namespace bw::mip
