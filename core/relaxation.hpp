// A continuous problem that is solved again and again under small changes: what the tree asks of the
// simplex, active-set and SQP solvers. Indices, signs and units are those of Problem, whatever
// scaling a solver uses inside. One thread at a time uses an instance.
#pragma once

#include <atomic>
#include <memory>

#include "core/context.hpp"
#include "core/problem.hpp"

namespace bw {

struct RelaxationLimits {
  // Stop with `cutoff` once the objective is proved to reach the lower of `cutoff` and `shared_cutoff`,
  // which other threads may lower during the solve.
  double cutoff = infinity;
  const std::atomic<double>* shared_cutoff = nullptr;
  std::int64_t iterations = unlimited;  // For this call.
  const Limits* limits = nullptr;

  double current_cutoff() const {
    const double shared = shared_cutoff ? shared_cutoff->load(std::memory_order_relaxed) : infinity;
    return shared < cutoff ? shared : cutoff;
  }
};

// Rows lower ≤ aᵀx ≤ upper; each column of `coefficients` is one row.
struct RowBatch {
  SparseMatrix coefficients;
  std::vector<double> lower;
  std::vector<double> upper;
};

// Lower bounds on what the objective gains when a variable is pushed down or up; may be infinite.
struct Penalties {
  double down = 0;
  double up = 0;
};

class Relaxation {
 public:
  virtual ~Relaxation() = default;
  // An independent copy with the same rows, bounds and working set. Many threads may copy one at once.
  virtual std::unique_ptr<Relaxation> clone() const = 0;

  virtual int rows() const = 0;
  // For a variable or a row. O(1), and it may loosen as well as tighten.
  virtual void set_bounds(int index, double lower, double upper) = 0;
  // New rows join outside the working set. Both keep the rest of it, and the order of the rows.
  virtual void add_rows(const RowBatch& batch) = 0;
  virtual void remove_rows(std::span<const std::uint8_t> remove) = 0;

  // Re-optimises from the current working set, and allocates nothing once warm. It returns optimal,
  // infeasible, unbounded or cutoff only with proof; otherwise a limit or numerical_failure.
  virtual Status solve(const RelaxationLimits& limits) = 0;

  // After optimal, the optimum. After cutoff or a limit, a lower bound on it, −infinity if none is
  // known; after iteration_limit that bound may be off by a cost perturbation, so it only guides.
  virtual double objective() const = 0;
  // After optimal or cutoff: a bound that the multipliers prove, which is lower than the objective by what
  // their errors could hide. The caller works that out for a linear problem, where it knows a smaller box.
  virtual double dual_bound() { return objective(); }
  // n + m each. Values hold after optimal, multipliers also after cutoff.
  virtual std::span<const double> values() const = 0;
  virtual std::span<const double> multipliers() const = 0;
  // After infeasible: y over the rows, with max (Aᵀy)ᵀx over the variables' bounds below
  // Σ y_i · (y_i > 0 ? l_i : u_i). Empty if the solver has none.
  virtual std::span<const double> farkas_ray() const { return {}; }

  // The working set, n + m. set_states mends a set that does not fit the rows or the bounds.
  virtual std::span<const State> states() const = 0;
  virtual void set_states(std::span<const State> states) = 0;
  // Forgets the working set, so that the next solve is cold. With `careful`, that solve also trades
  // speed for stability.
  virtual void reset(bool careful) = 0;

  // One snapshot of the working set, factors, bounds and solution, for strong branching and dives.
  // restore may be called many times; the rows do not change in between.
  virtual void save() = 0;
  virtual void restore() = 0;

  // After optimal: the cost of x_j ≤ down and of x_j ≥ up, from the factors alone.
  virtual Penalties penalties(int /*j*/, double /*down*/, double /*up*/) { return {}; }
  // After optimal, for a basic index k of a linear problem: weights y over the rows such that
  // Σ y_i (a_iᵀx − s_i) = 0, with s_i the row's value, holds no other basic variable or row. False if the
  // solver has no basis.
  virtual bool tableau_weights(int /*k*/, std::vector<int>& /*rows*/, std::vector<double>& /*weights*/) {
    return false;
  }

  // Totals since construction. Work counts operations, about one a nanosecond, the same on every run.
  virtual std::int64_t iterations() const = 0;
  virtual std::int64_t work() const = 0;
};

}  // namespace bw
