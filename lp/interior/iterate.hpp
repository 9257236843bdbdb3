// A point of the interior method, and its Newton steps.
//
// Let v = (x, r) hold the variables and the rows' values. Each finite bound of v, other than those of an
// equation, has a slack s > 0 and a multiplier z > 0, and y multiplies Ax = r. The method drives
//
//   stationarity   c + Hx − Aᵀy − Σ ±z  for a variable,   y − Σ ±z  for a row,
//   rows           Ax − r,
//   mismatch       ±(v − bound) − s,
//
// and s∘z to zero, with the sign + at a lower bound. A free variable simply has no slack.
#pragma once

#include "lp/interior/orthant.hpp"

namespace bw::lp {

// A point or a step.
struct PathVector {
  std::vector<double> v;
  std::vector<double> y;
  ConePair cone;
};

// How far a point is from optimal.
struct PathMeasures {
  PrimalDual residual;   // The largest of each kind.
  PrimalDual largest;    // Of the values, and of the multipliers.
  PrimalDual typical;    // The same as root mean squares, kept away from zero.
  PrimalDual objective;  // They meet at an optimum.
  double mu = 0;
};

class PathIterate {
 public:
  PathIterate(const Problem& problem, KktSystem& kkt);

  const PathVector& point() const { return now_; }
  const PathMeasures& measures() const { return measures_; }
  // With each bound taken to be active if its multiplier exceeds its slack.
  Solution solution(const PathVector& at) const;

  // Moves to Mehrotra's starting point. False at a limit.
  bool start();
  // The system at the point. False at a limit.
  bool factorize();
  // The step that closes the residuals and changes s∘z by `targets`, to first order. `laxity` multiplies
  // the errors that it may have. Returns what KktSystem::solve does.
  double newton_step(const std::vector<double>& targets, double laxity, PathVector& step);
  void move(const PathVector& step, PrimalDual length);
  void make_room_for(const PathVector& step);
  // Whether unequal lengths would leave stationarity no worse than the shorter one for both. With a
  // Hessian, the primal step changes it too.
  bool allows(const PathVector& step, PrimalDual length) const;

 private:
  struct Side {
    int index;
    float sign;
    double bound;
  };

  bool is_equation(int k) const { return problem_.lower[k] == problem_.upper[k]; }
  double distance(const Side& side) const { return side.sign * (now_.v[side.index] - side.bound); }
  bool factorize_weights(PrimalDual typical);
  void estimate_solution();
  void shift_into_cone();
  void measure();
  PrimalDual allowed_errors() const;

  const Problem& problem_;
  KktSystem& kkt_;
  int n_;
  int size_;
  std::vector<Side> sides_;
  PathVector now_;
  PathMeasures measures_;
  std::vector<double> stationarity_;
  std::vector<double> row_residual_;
  std::vector<double> mismatch_;
  std::vector<double> inverse_slack_;
  std::vector<double> weights_;  // D and E of the KKT system.
  std::vector<double> right_;
};

}  // namespace bw::lp
