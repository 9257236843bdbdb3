// The dual active-set method of Goldfarb and Idnani, for a convex objective that may be flat.
//
// The point always minimises the objective on its working set with multipliers of the right sign, so
// its Lagrangian is a lower bound. A violated constraint p is given a growing multiplier t, which moves
// x by t·P·a_p and raises the bound by t·violation − ½t²·a_pᵀP·a_p. That ends when p holds, or when
// another multiplier reaches zero and its constraint leaves. If that opens a flat direction, x slides
// along it to p at no cost: a step of the dual simplex method, to which everything reduces when H = 0.
#pragma once

#include "core/numerics.hpp"
#include "core/relaxation.hpp"
#include "qp/active_set/iterate.hpp"

namespace bw::qp {

class DualMethod {
 public:
  explicit DualMethod(Iterate& iterate) : it_(iterate), problem_(iterate.problem) {}

  // Establishes the invariant for the working set and bounds as they are, by releasing constraints or
  // moving them to their other bound. False if that fails, as it must for an unbounded problem.
  bool start();
  // From the invariant. Verdicts are checked; numerical_failure says that a check failed. After
  // `infeasible`, the iterate's rates hold the Farkas ray.
  Status run(const RelaxationLimits& limits, std::int64_t iteration_limit);

  // The checks: on a point that violates nothing, and on multipliers y over the rows in `rates`.
  bool confirms_optimum();
  bool confirms_infeasibility();

  // At an optimum: the gain of the first step that would take variable j to each of two values.
  Penalties penalties(int j, double down, double up);

  // In the scaled problem's units; −infinity if there is none.
  double bound() const { return bound_; }
  // Whether run() stalled, shifted the costs and solved that problem. The primal method should finish.
  bool needs_clean_up() const { return perturbed_; }
  std::int64_t iterations() const { return iterations_; }

 private:
  bool mend_multiplier(int k);
  std::optional<Status> enforce(int p, const RelaxationLimits& limits, std::int64_t last_iteration);
  kernels::RatioTest ratio_test(double sign, double longest) const;
  bool slide_to(int p, double goal);
  bool compute_bound();
  Status stop(Status status);
  void perturb();

  Iterate& it_;
  const ScaledProblem& problem_;
  Random random_;
  double bound_ = -infinity;
  double tolerance_ = 0;  // For multipliers.
  int pending_ = -1;      // The constraint outside the working set that has a multiplier, and its bound.
  double pending_goal_ = 0;
  int stalled_ = 0;
  bool perturbed_ = false;
  std::int64_t iterations_ = 0;
};

}  // namespace bw::qp
