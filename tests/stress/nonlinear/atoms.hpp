// Random convex functions, each with its value and a subgradient at one chosen point.
#pragma once

#include "stress/families.hpp"

namespace bw::stress {

// The coordinates that atoms are written in, and their values at the point.
struct Frame {
  std::vector<Expression> coordinates;  // Affine in the model's variables.
  Vector point;
  std::vector<int> positive;  // Those that are variables with the lower bound 0, and positive at the point.
  double length = 1;          // A typical distance.

  int size() const { return static_cast<int>(point.size()); }
};

struct Atom {
  Expression function;
  double value = 0;
  Vector slope;

  void add(double weight, const Atom& other);
};

enum class AtomKind : std::uint8_t { kink, cone, steep, edge, smooth };

Atom zero_atom(const Frame& frame);
// In a few of the coordinates, with this value at the point.
Atom draw_affine(Dice& dice, const Frame& frame, double value);
Atom draw_atom(Dice& dice, const Frame& frame, AtomKind kind);

// The square of an affine function, either multiplied out or kept as a node as a .nl file has it.
Expression squared(const Expression& affine, bool multiplied_out);

}  // namespace bw::stress
