// The dual simplex method. It keeps the reduced costs feasible, if need be by shifting costs, and
// removes primal violations one by one while the objective rises. The caller removes the shifts.
#pragma once

#include "core/numerics.hpp"
#include "lp/simplex/budget.hpp"
#include "lp/simplex/dual_ratio_test.hpp"
#include "lp/simplex/leaving_row.hpp"

namespace bw::lp {

class DualSimplex {
 public:
  explicit DualSimplex(std::uint64_t seed) : random_(seed) {}

  // Optimal means primal feasible. Infeasible and cutoff hold for the true costs; after infeasible,
  // tableau.spare is the scaled Farkas ray.
  Status run(Tableau& t, Budget& budget, bool use_cutoff);
  // Minimises the sum of dual violations: the same method, on the problem whose bounds are 0 where
  // they are finite and ±1 where they are not (Fourer). Returns a limit, if one stopped it.
  std::optional<Status> phase_one(Tableau& t, Budget& budget);

  // Flips or shifts so that all reduced costs are feasible.
  void force_feasibility(Tableau& t);
  // Moves nonbasic reduced costs by small random amounts in their feasible directions, against ties.
  void perturb(Tableau& t, bool only_degenerate);

  double objective() const { return objective_; }  // Scaled; after cutoff, the proved bound.

 private:
  enum class Outcome : std::uint8_t { go_on, infeasible };

  Status iterate_to_end(Tableau& t, Budget& budget, bool use_cutoff);
  void review_pricing(Tableau& t);
  void restart(Tableau& t);
  void refactorize(Tableau& t);
  int choose_leaving(Tableau& t);
  Outcome iterate(Tableau& t, int position);
  static bool column_confirms(Tableau& t, int position, const DualRatioTest::Choice& choice);
  void exchange(Tableau& t, int position, int entering, bool too_high);
  void give_up_row(Tableau& t, int position);
  void flip_bounds(Tableau& t);
  bool proves_cutoff(Tableau& t, double cutoff);
  double perturbation(const Tableau& t, int k);

  LeavingRow pricing_;
  DualRatioTest ratio_test_;
  Random random_;
  std::vector<double> true_lower_;
  std::vector<double> true_upper_;
  struct Review {  // The counts at the last look at what steepest edge costs.
    std::int64_t iterations;
    std::int64_t work;
    std::int64_t steepest_edge_work;
  } review_ = {};
  double objective_ = 0;
  std::int64_t next_cutoff_proof_ = 0;
  int degenerate_steps_ = 0;
  int troubles_ = 0;
  bool postponed_ = false;  // The row in hand has been put off before for its small pivot.
  bool unresolved_ = false;
};

}  // namespace bw::lp
