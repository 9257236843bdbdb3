// A basis of [A  −I] x = 0 with its factors, its primal and dual solutions, and the steps that the
// dual and the primal simplex methods share.
//
//   x_B = −B⁻¹N x_N,   y = B⁻ᵀc_B,   d = c − [A  −I]ᵀy,   so a row's reduced cost is y_i itself.
//
// The reduced cost of a fixed nonbasic column is not kept up; reduced_cost() derives it from y.
#pragma once

#include <array>

#include "core/relaxation.hpp"
#include "lp/lu/lu.hpp"
#include "lp/simplex/row_matrix.hpp"
#include "lp/simplex/scaled_problem.hpp"

namespace bw::lp {

// The way in which a nonbasic index may leave its bound; 0 if it is basic, fixed or free.
inline double direction(State state) {
  static constexpr std::array<double, 8> table = {0, 1, -1};
  return table[static_cast<int>(state)];
}

// How an exchange keeps up the weights by which the dual method chooses its row.
enum class EdgeWeights : std::uint8_t {
  steepest,  // Exactly, for one more solve.
  devex,     // As rough estimates, for nothing.
  none,
};

struct BasicValue {
  double value = 0;
  double lower = 0;  // Widened by the tolerance.
  double upper = 0;
  double weight = 1;  // ‖B⁻ᵀe_p‖², the dual steepest-edge weight.

  double violation() const { return std::max(lower - value, value - upper); }
};

// All that changes from one solve to the next, and so all that a snapshot holds.
struct Vertex {
  // n + m each.
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> x;  // Of a basic index, only while there are no factors.
  std::vector<double> d;
  std::vector<State> state;
  std::vector<int> position;  // In the basis, or −1.
  // m each.
  std::vector<int> basic;
  std::vector<BasicValue> rows;

  std::vector<int> changed;  // Indices whose new bounds the solutions do not reflect yet.
  bool factored = false;
  bool solutions_valid = false;  // x and d belong to the factors, and d is feasible.
  double suspicion = 0;          // Grows with the rounding errors that updates may have left in x and d.
  double objective = -infinity;  // As reported.
};

class Tableau {
 public:
  Tableau(const Problem& problem, const Settings& settings);

  ScaledProblem lp;
  Vertex v;
  Lu lu;
  std::vector<double> cost;  // lp.cost, plus shifts during a solve.
  WorkVector rho;            // B⁻ᵀe_p
  PackedRow row;             // ρᵀ[A  −I] over the nonbasic indices, less fixed columns.
  WorkVector column;         // B⁻¹a_q
  WorkVector spare;
  std::int64_t iterations = 0;
  std::int64_t work = 0;
  std::int64_t steepest_edge_work = 0;  // The part of `work` that went on its extra solves.
  std::int64_t factor_changes = 0;
  double pivot_threshold;
  EdgeWeights edge_weights = EdgeWeights::steepest;

  // Before the states or the rows change: files the basic values and weights by index.
  void release_factors();
  void rows_changed();
  // Keeps the factors, if there are any. The new rows are basic.
  void add_rows(const RowBatch& batch);
  void set_weight(int k, double weight) { weight_of_[k] = weight; }  // 0 if unknown.
  std::vector<double>& weights() { return weight_of_; }
  // Takes the basis from the states, and mends it if it is too large, too small or singular.
  void factorize();
  void refactorize();  // And computes both solutions.
  bool needs_factors() const { return spoilt_ || lu.is_worn(2 * lp.a.nonzeros() + 10 * lp.size()); }
  void sync_row_matrix();

  void compute_primal();
  void compute_dual();
  // Removes what rounding has added up to since the solutions were computed.
  void refresh();
  bool is_suspect() const { return v.suspicion > 20; }
  double value(int k) const {
    return v.factored && v.position[k] >= 0 ? v.rows[v.position[k]].value : v.x[k];
  }
  double reduced_cost(int k) const;  // Without shifts.
  double objective() const;          // With them.
  double dual_violation(int k) const {
    return v.state[k] == State::held ? std::abs(v.d[k]) : -direction(v.state[k]) * v.d[k];
  }
  double worst_dual_violation() const;  // 0 if all are within their tolerances.
  bool is_primal_feasible() const;
  int violated_bounds() const;

  void set_state(int k, State state);  // And the value that goes with it.
  // Puts a nonbasic index on a bound: the one that its reduced cost asks for, or else the nearest.
  void place(int k, bool follow_cost);
  void load_bounds(int position);
  // Brings the solutions up to date with v.changed; returns the worst dual violation among those.
  double apply_bound_changes();
  void add_column(int k, double factor, WorkVector& target) const;

  void shift_cost(int k, double amount);
  bool costs_shifted() const { return costs_shifted_; }
  void unshift_costs();  // Leaves d as it is.

  void compute_rho(int position) { lu.solve_leaving(position, rho); }
  void compute_row();  // From rho.
  void compute_full_row(const WorkVector& y) { work += by_row_.multiply(lp.a, y, row, true); }
  void compute_column(int k);
  // Exchanges the index at `position` for `entering`, which moves by `step`; rho, row and column must
  // be theirs. The leaving index ends in `leaving_state`.
  void pivot(int position, int entering, double step, State leaving_state);

 private:
  void choose_basic();
  void extend_factors(const SparseMatrix& new_rows);
  void compute_unknown_weights();
  double correct_primal(double negligible);
  void update_weights_and_values(int position, double step);

  RowMatrix by_row_;
  std::vector<double> weight_of_;  // By index, while there are no factors.
  bool by_row_loaded_ = false;
  bool costs_shifted_ = false;
  bool spoilt_ = false;
};

}  // namespace bw::lp
