// The two-phase, inertia-controlling primal active-set method of Gill, Murray, Saunders and Wright.
//
// The feasibility phase minimises the sum of infeasibilities and the optimality phase the objective,
// with the same steps: move within the working set until a constraint blocks and add it; at a minimum
// within the set, release a constraint whose multiplier has the wrong sign. Along a flat direction
// only a constraint ends the step, or else the problem is unbounded.
//
// EXPAND prevents cycling: a tolerance grows a little with each iteration, so that every step is
// positive. Constraints then join the working set slightly off their bounds, and a reset puts them back.
#pragma once

#include "qp/active_set/iterate.hpp"
#include "qp/active_set/iteration_log.hpp"

namespace bw::qp {

class PrimalMethod {
 public:
  explicit PrimalMethod(Iterate& iterate);

  // From any point with a factorised working set. `optimal` means that the first-order conditions hold
  // and no descent of second order was found. After `infeasible`, the rows' multipliers are a Farkas
  // ray; after `unbounded`, the iterate's step is the ray. None of these is verified here.
  Status run(std::int64_t iteration_limit, const Log& log = {});

  std::int64_t iterations() const { return iterations_[0] + iterations_[1]; }
  // After optimal: whether a constraint without a multiplier holds back a direction that lacks curvature.
  bool is_weak() const { return weak_; }

 private:
  struct Block {
    int index = -1;
    bool at_lower = false;
    double step = infinity;
  };
  struct Breakpoint {
    double step;
    int index;
  };

  bool feasible() const { return record_.infeasibilities == 0; }
  const Vector& phase_gradient() const { return feasible() ? it_.gradient : infeasibility_gradient_; }
  double pricing_tolerance() const;
  std::optional<Status> limit_reached(std::int64_t iteration_limit) const;
  void measure_infeasibility();
  void maintain();
  void reset();
  bool polish();
  bool is_stationary();
  int price();
  int price_segments(int segments);
  std::optional<Status> take_step();
  double choose_flat_step();
  void compute_rates();
  Block ratio_test(double longest) const;
  Block pass_breakpoints(const Block& block);
  bool escape();
  bool escape_along_flat(int k, State state);
  void report(IterationLog& log);

  Iterate& it_;
  const ScaledProblem& problem_;
  Vector infeasibility_gradient_;
  std::vector<Breakpoint> breakpoints_;
  std::vector<std::uint8_t> tried_;  // By escape(), since the objective last fell.
  double escape_objective_ = infinity;
  IterationRecord record_;
  std::int64_t iterations_[2] = {};  // In each phase.

  bool at_minimum_ = false;  // The last step was a whole Newton step.
  bool polished_ = false;    // Nothing has moved since the last polish().
  bool weak_ = false;
  int polishes_ = 0;
  int setbacks_ = 0;
  int segment_ = 0;
  int cycle_length_ = 0;  // EXPAND
  int cycle_position_ = 0;
};

}  // namespace bw::qp
