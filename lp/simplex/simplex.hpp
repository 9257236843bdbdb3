// The sparse simplex method as a Relaxation. A solve runs the dual method, removes its cost shifts, and
// lets the primal method clean up, until a basis is feasible both ways for the true data.
#pragma once

#include "lp/simplex/dual_simplex.hpp"
#include "lp/simplex/primal_simplex.hpp"

namespace bw::lp {

class Simplex final : public Relaxation {
 public:
  Simplex(const Problem& problem, const Settings& settings);
  std::unique_ptr<Relaxation> clone() const override { return std::make_unique<Simplex>(*this); }

  int rows() const override { return t_.lp.m; }
  void set_bounds(int index, double lower, double upper) override;
  void add_rows(const RowBatch& batch) override;
  void remove_rows(std::span<const std::uint8_t> remove) override;
  // The next solve uses the primal method if the basis is still feasible. No snapshot survives it.
  void set_cost(int j, double cost);

  void set_log(const Log* log) { log_ = log; }  // For progress lines; null for none.
  void set_referee(const Referee* referee) { referee_ = referee; }
  // Says that the states are optimal but for small errors. The next solve then spends nothing on weights or
  // on a first phase, and moves no index to its other bound for the sake of a reduced cost.
  void expect_optimum();

  Status solve(const RelaxationLimits& limits) override;

  double objective() const override { return t_.v.objective; }
  std::span<const double> values() const override;
  std::span<const double> multipliers() const override;
  std::span<const double> farkas_ray() const override { return farkas_ray_; }
  std::span<const double> primal_ray() const { return primal_.ray(); }  // After unbounded.

  std::span<const State> states() const override { return t_.v.state; }
  void set_states(std::span<const State> states) override;
  void reset(bool careful) override;
  void save() override;
  void restore() override;

  Penalties penalties(int j, double down, double up) override;
  bool tableau_weights(int k, std::vector<int>& rows, std::vector<double>& weights) override;
  Tableau& tableau() { return t_; }

  std::int64_t iterations() const override { return t_.iterations; }
  std::int64_t work() const override { return t_.work; }

 private:
  bool bounds_cross() const;
  double prepare();
  Status optimize(Budget& budget);
  Status run_dual(Budget& budget, bool may_be_infeasible);
  void outputs_changed() { values_current_ = multipliers_current_ = false; }

  Tableau t_;
  DualSimplex dual_;
  PrimalSimplex primal_;
  const Log* log_ = nullptr;
  const Referee* referee_ = nullptr;
  bool cold_ = true;
  bool expects_optimum_ = false;
  bool careful_ = false;
  bool costs_changed_ = false;
  std::vector<double> farkas_ray_;

  struct Snapshot {
    Vertex vertex;
    Lu lu;
    std::vector<double> weights;  // Only for a vertex without factors.
    std::int64_t factor_changes = -1;
    bool cold = true;
  } saved_;

  // Unscaled on demand: strong branching asks for neither.
  mutable std::vector<double> values_;
  mutable std::vector<double> multipliers_;
  mutable bool values_current_ = false;
  mutable bool multipliers_current_ = false;
};

}  // namespace bw::lp
