// A point, its working set and the factors of that set: the state that the primal and the dual method
// share. Everything is in the scaled problem's units and indices.
//
// The gradient g = c + Hx and the variables' multipliers λ_x = g − Aᵀλ_rows are updated by products
// with H and A themselves, never through the factors. So the multiplier of a *free* variable is the
// true residual of stationarity, and a look at it checks the factors in O(n).
#pragma once

#include <cmath>

#include "core/context.hpp"
#include "qp/basics/factorization.hpp"

namespace bw::qp {

// The part of an Iterate that is plain data.
struct Point {
  Vector values;  // Dense rows lag behind x until update_rows().
  Vector multipliers;
  Vector gradient;
  std::vector<State> states;
  Vector member;            // 1 in the working set, else 0.
  Vector multiplier_floor;  // The range in which each multiplier is optimal.
  Vector multiplier_ceiling;
  bool rows_are_current = false;
  double travel = 0;  // The length of the steps since the gradient and the rows were last computed afresh.
};

struct Bounds {
  Vector lower;
  Vector upper;
  Vector outer_lower;  // Widened by the feasibility tolerance.
  Vector outer_upper;
};

class Iterate : public Point, public Bounds {
 public:
  // At zero with the bounds of `original`. It needs rebuild() before anything else.
  Iterate(const ScaledProblem& problem, const Settings& settings, std::span<const double> original_lower,
          std::span<const double> original_upper);

  void set_bounds(int k, double original_lower, double original_upper);
  double tolerance(int k) const { return tolerances_[k]; }
  // Records a state; the factors are the caller's to change.
  void set_state(int k, State state) {
    states[k] = state;
    member[k] = state == State::free ? 0 : 1;
    multiplier_floor[k] = state == State::upper || state == State::equal ? -infinity : 0;
    multiplier_ceiling[k] = state == State::lower || state == State::equal ? infinity : 0;
  }
  // The nearest state to `wanted` that the bounds of k allow.
  State fitting_state(int k, State wanted) const;
  State side_state(int k, bool at_lower) const {
    return lower[k] == upper[k] ? State::equal : at_lower ? State::lower : State::upper;
  }
  // Where a member of the working set belongs.
  double target(int k) const {
    return states[k] == State::held ? values[k] : states[k] == State::upper ? upper[k] : lower[k];
  }

  std::optional<Status> limit_reached() const {
    return factors->limits != nullptr ? factors->limits->reached() : std::nullopt;
  }

  void rebuild();
  void release(int k);
  bool add(int k, State state);
  // Gets rid of flat directions by holding variables where they are.
  void hold_flat();

  // x += length · direction, which has its hx. The multipliers are the caller's to update.
  void move(const Direction& direction, double length);
  // Sets a variable that has arrived at `value` up to rounding.
  void place(int j, double value) {
    travel += 1e13 * std::abs(value - values[j]);  // A visible error calls for refresh().
    values[j] = value;
  }
  void update_rows();
  // How every constraint changes along `step`, in `rates`.
  void compute_rates();
  // Computes the gradient and the rows from x alone.
  void refresh();
  // Moves onto the working set; returns the largest distance, in tolerances, that it had to cover.
  double snap();
  // Takes the Newton step within the working set, whatever it violates.
  void minimize();
  void compute_multipliers(const Vector& g);
  // Completes the factors' respond(k) in `step` and `rates`, with the rates of all multipliers.
  double respond(int k);

  // Turns the feasibility phase's multipliers into a Farkas ray, in which violated rows take part.
  void add_violations_to_multipliers();
  // Whether `step` is a direction in which no constraint blocks and the objective falls without end.
  bool confirms_ray();

  double objective() const;
  double dual_tolerance() const;
  // What the present multipliers prove for a convex problem, whatever their errors.
  double dual_bound();
  kernels::Choice most_violated();
  kernels::Choice worst_multiplier() const;  // In the working set.
  double dual_error() const;                 // The largest residual or multiplier of the wrong sign.
  std::int64_t work() const { return factors->work() + work_done_; }

  const ScaledProblem& problem;
  const kernels::Table& simd;
  const Settings settings;
  std::unique_ptr<Factorization> factors;

  // Scratch, for any user.
  Direction step;
  Vector rates;
  Packing packing;

 private:
  Vector tolerances_;
  Vector ones_;
  std::int64_t work_done_ = 0;
};

}  // namespace bw::qp
