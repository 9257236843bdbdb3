// The primal simplex method, with partial Devex pricing and Harris's ratio test. Where
// rounding or degeneracy gets in the way it widens bounds, and it puts them back before it returns; so
// the basis that it ends on may be slightly infeasible.
#pragma once

#include "core/numerics.hpp"
#include "lp/simplex/budget.hpp"
#include "lp/simplex/entering_column.hpp"

namespace bw::lp {

class PrimalSimplex {
 public:
  explicit PrimalSimplex(std::uint64_t seed) : random_(seed) {}

  // Minimises the sum of the basic values' violations. Returns a limit, if one stopped it.
  std::optional<Status> phase_one(Tableau& t, Budget& budget);
  // From a feasible basis. Optimal means dual feasible.
  Status run(Tableau& t, Budget& budget);
  // After unbounded: a direction over the variables, in the caller's units.
  const std::vector<double>& ray() const { return ray_; }

 private:
  Status iterate(Tableau& t, Budget& budget);
  void end_violation(Tableau& t, int k);
  int choose_leaving(const Tableau& t, double way, double smallest_pivot, double& longest) const;
  static void flip_bound(Tableau& t, int entering, double way, double range);
  bool exchange(Tableau& t, int entering, double way, int position);
  void update_weights(const Tableau& t, int entering, int position);
  void record_ray(const Tableau& t, int entering, double way);
  void reset_weights(const Tableau& t);
  void refactorize(Tableau& t);
  void absorb_violations(Tableau& t);
  void perturb(Tableau& t);
  void keep_true_bounds(const Tableau& t);
  void restore_bounds(Tableau& t);

  EnteringColumn pricing_;
  Random random_;
  std::vector<double> weights_;
  std::vector<std::uint8_t> in_reference_;
  std::vector<double> true_lower_;
  std::vector<double> true_upper_;
  std::vector<double> ray_;
  bool widened_ = false;
  int violations_ = 0;  // In the first phase: the indices that are still held to the wrong side of a bound.
  int degenerate_steps_ = 0;
};

}  // namespace bw::lp
