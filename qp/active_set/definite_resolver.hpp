// The dual method of DualMethod for a well-conditioned definite Hessian, on a SweepTableau.
//
// The tableau tracks the integer variables, the working set and a few recently violated constraints.
// An iteration touches nothing else: no x, no H, no rows. Only when the tracked constraints hold are all
// values computed, from the multipliers and G, which also checks the tableau. Branching penalties, which
// the tree wants for every fractional variable, take one pass over a column each.
//
// Without rows, the tableau is built from H and checked against H instead. That is far more accurate,
// because the part of H that belongs to the free variables is much better conditioned than the whole.
//
// It reports an optimum or a cutoff after that check. Anything else that needs proof, infeasibility
// included, it returns as numerical_failure for the general method to settle.
#pragma once

#include "core/relaxation.hpp"
#include "qp/active_set/iterate.hpp"
#include "qp/dense/sweep_tableau.hpp"

namespace bw::qp {

class DefiniteResolver {
 public:
  // The bounds are read at each solve.
  DefiniteResolver(const ScaledProblem& problem, const Bounds& bounds, Gram& gram,
                   std::span<const std::uint8_t> integer, double optimality_tolerance);
  void copy_from(const DefiniteResolver& other);

  // In the scaled problem's indices; the next solve mends them.
  std::vector<State>& states() { return states_; }
  Status solve(const RelaxationLimits& limits);
  Penalties penalties(int j, double down, double up);

  double objective() const { return bound_; }
  const Vector& values() const { return values_; }
  const Vector& multipliers() const { return multipliers_; }
  std::int64_t iterations() const { return iterations_; }
  std::int64_t work() const { return tableau_.work; }

 private:
  bool has_rows() const { return problem_.m > 0; }
  double target(int k) const { return states_[k] == State::upper ? bounds_.upper[k] : bounds_.lower[k]; }
  State side_state(int k, bool at_lower) const;
  void fit_states();
  void adopt_states();
  void forget_idle();
  void restart();
  int most_violated() const;
  std::optional<Status> enforce(int p, const RelaxationLimits& limits, std::int64_t last_iteration);
  bool evaluate(int pending = -1, double multiplier = 0, double goal = 0);
  bool evaluate_by_hessian();
  void refine();
  bool track_violated();

  const ScaledProblem& problem_;
  const Bounds& bounds_;
  Gram& gram_;
  std::vector<std::uint8_t> resident_;  // Always tracked.
  double slack_;                        // For the multipliers' signs.
  SweepTableau tableau_;
  std::vector<State> states_;
  Vector values_;
  Vector multipliers_;
  double bound_ = -infinity;
  bool worn_ = true;
  std::int64_t iterations_ = 0;

  Direction point_;
  Vector amounts_;
  Packing active_;
  std::vector<std::pair<double, int>> ranking_;
};

}  // namespace bw::qp
