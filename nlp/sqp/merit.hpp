// The augmented Lagrangian of Gill, Murray, Saunders and Wright, over the nonlinear rows c and slacks s:
//
//   M(x, λ, s) = f(x) + E(s) − λᵀr + ½ Σ ρᵢ rᵢ²,   r = c(x) − s.
//
// The slacks keep to the rows' bounds, except in elastic mode, where E is the weighted sum of their
// violations. A search moves x, λ and s together towards the subproblem's solution, so that r′ = −r, and
//
//   φ′(0) = gᵀp + ΔE + (2λ − λ̂)ᵀr − Σ ρᵢ rᵢ².
//
// The penalties ρ are the smallest that make φ′(0) ≤ −½ |pᵀHp|; they may also fall, but ever more slowly.
#pragma once

#include "nlp/sqp/step_solver.hpp"

namespace bw::nlp {

struct Bounds {
  std::vector<double> lower;  // n + m
  std::vector<double> upper;
};

class Merit {
 public:
  // `scales` bring the m rows to comparable units.
  void restart(const Layout& layout, std::span<const double> scales);

  // Sets up the search along `step`. Multipliers have n + m entries, and so have the weights, if any.
  void aim(const Point& from, const Step& step, std::span<const double> multipliers, const Bounds& bounds,
           std::span<const double> weights);
  void raise_penalties();

  double value(const Point& at, double length) const;
  double slope(const Point& at, double length, std::span<const double> p) const;
  double first_slope() const { return first_slope_; }
  double penalty_norm() const;

 private:
  struct Row {
    int index;
    double scale;
    double penalty = 0;
    double slack = 0;
    double slack_change = 0;
    double multiplier = 0;
    double multiplier_change = 0;
  };

  void choose_penalties(const Point& from, double needed);

  std::vector<Row> rows_;
  double elastic_cost_ = 0;
  double elastic_change_ = 0;
  double first_slope_ = 0;
  double reluctance_ = 0;  // Penalties below this do not fall.
  bool fell_ = false;
};

}  // namespace bw::nlp
