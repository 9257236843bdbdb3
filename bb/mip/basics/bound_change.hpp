#pragma once

#include <array>
#include <compare>

namespace bw::mip {

// The lower or the upper bound of one variable. Arrays by side hold each variable's two in that order.
class Side {
 public:
  constexpr Side() = default;  // Of no variable.
  static constexpr Side lower(int variable) { return Side(2 * variable); }
  static constexpr Side upper(int variable) { return Side(2 * variable + 1); }
  static constexpr std::array<Side, 2> both(int variable) { return {lower(variable), upper(variable)}; }
  // The side that gives coefficient · x its least value.
  static constexpr Side least(int variable, double coefficient) {
    return Side(2 * variable + (coefficient < 0 ? 1 : 0));
  }
  static constexpr Side at(int index) { return Side(index); }

  constexpr bool exists() const { return index_ >= 0; }
  constexpr int index() const { return index_; }
  constexpr int variable() const { return index_ >> 1; }
  constexpr bool is_upper() const { return (index_ & 1) != 0; }
  // +1 for an upper bound and −1 for a lower one: the way in which the variable would leave its range.
  constexpr double outward() const { return is_upper() ? 1 : -1; }
  constexpr Side opposite() const { return Side(index_ ^ 1); }
  constexpr Side of(int other) const { return is_upper() ? upper(other) : lower(other); }
  constexpr auto operator<=>(const Side&) const = default;

 private:
  explicit constexpr Side(int index) : index_(index) {}

  int index_ = -1;
};

// x_j ≥ value or x_j ≤ value.
struct BoundChange {
  Side side = {};
  double value = 0;

  static BoundChange at_least(int variable, double value) { return {Side::lower(variable), value}; }
  static BoundChange at_most(int variable, double value) { return {Side::upper(variable), value}; }

  int variable() const { return side.variable(); }
  bool is_upper() const { return side.is_upper(); }
  // Whether a bound on the same side, or a variable's value, satisfies this one.
  bool holds_at(double bound) const { return is_upper() ? bound <= value : bound >= value; }
  // The other half of an integer's range.
  BoundChange negated() const { return {side.opposite(), value + side.outward()}; }
};

}  // namespace bw::mip
