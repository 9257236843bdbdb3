// Which way a model pushes each part of its expressions. A part that is only pushed down can be replaced by
// anything that is at least as large, and does no harm along a ray on which it never rises.
#pragma once

#include "nlp/expressions/curvature.hpp"

namespace bw::nlp {

struct Pressure {
  bool down = false;  // A larger value may break a row, leave a domain or worsen the objective.
  bool up = false;

  // On g, if this is the pressure on factor · g.
  Pressure through(double factor) const { return factor < 0 ? Pressure{up, down} : *this; }
  void add(Pressure more) { *this = {down || more.down, up || more.up}; }
};

inline Pressure pressure_within(Interval sides) { return {sides.upper<infinity, sides.lower> - infinity}; }

// It holds while the variables stay in the box of `analysis`.
std::array<Pressure, 3> pressures_on_arguments(const ExpressionNode& node, Pressure pressure,
                                               CurvatureAnalysis& analysis);

// Every node under these expressions once, each before its arguments.
std::vector<const ExpressionNode*> nodes_top_down(std::span<const Expression* const> roots);

}  // namespace bw::nlp
