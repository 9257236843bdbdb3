#include "lp/simplex/simplex.hpp"

#include "lp/simplex/crash.hpp"
#include "lp/simplex/proofs.hpp"

namespace bw::lp {

Simplex::Simplex(const Problem& problem, const Settings& settings)
    : t_(problem, settings), dual_(settings.seed), primal_(settings.seed) {
  crash(t_, false);
}

void Simplex::set_bounds(int index, double lower, double upper) {
  Vertex& v = t_.v;
  const double factor = 1 / t_.lp.scale[index];
  if (v.lower[index] == lower * factor && v.upper[index] == upper * factor) return;
  v.lower[index] = lower * factor;
  v.upper[index] = upper * factor;
  if (!v.solutions_valid) return;
  v.changed.push_back(index);
  if (std::ssize(v.changed) > 2 * t_.lp.size()) v.solutions_valid = false;
}

void Simplex::set_cost(int j, double cost) {
  t_.cost[j] = t_.lp.cost[j] = cost * t_.lp.scale[j] * t_.lp.cost_scale;
  t_.v.solutions_valid = false;
  costs_changed_ = true;
}

void Simplex::add_rows(const RowBatch& batch) {
  if (batch.lower.empty()) return;
  t_.add_rows(batch);
  outputs_changed();
}

void Simplex::remove_rows(std::span<const std::uint8_t> remove) {
  if (std::ranges::none_of(remove, std::identity())) return;
  t_.release_factors();
  Vertex& v = t_.v;
  for (auto* values : {&v.lower, &v.upper, &v.x, &v.d, &t_.weights()}) erase_rows(*values, t_.lp.n, remove);
  erase_rows(v.state, t_.lp.n, remove);
  t_.lp.remove_rows(remove);
  t_.rows_changed();
  outputs_changed();
}

void Simplex::set_states(std::span<const State> states) {
  Vertex& v = t_.v;
  const int size = t_.lp.size();
  // Rows that the set does not cover are basic.
  const auto wanted = [&](int k) { return k < std::ssize(states) ? states[k] : State::free; };
  for (int k = 0; k < size && v.factored; ++k) {
    if ((wanted(k) == State::free) != (v.position[k] >= 0)) t_.release_factors();
  }
  cold_ = false;
  t_.work += 2 * size;
  if (v.solutions_valid) return;  // The same basis: its reduced costs decide the sides.
  for (int k = 0; k < size; ++k) {
    const State state = wanted(k);
    if (state == State::free) {
      v.state[k] = state;
      continue;
    }
    const double side = state == State::upper ? v.upper[k] : v.lower[k];
    v.x[k] = std::isfinite(side) ? side : 0;
    t_.place(k, false);
  }
}

void Simplex::expect_optimum() {
  t_.release_factors();
  std::ranges::fill(t_.weights(), 1.0);
  cold_ = false;
  expects_optimum_ = true;
}

void Simplex::reset(bool careful) {
  crash(t_, false);
  cold_ = true;
  careful_ = careful;
}

void Simplex::save() {
  saved_.vertex = t_.v;
  saved_.cold = cold_;
  if (!t_.v.factored) saved_.weights = t_.weights();
  if (saved_.factor_changes != t_.factor_changes) saved_.lu = t_.lu;
  saved_.factor_changes = t_.factor_changes;
  t_.work += 3 * t_.lp.size() + t_.lu.factorization_work() / 20;
}

void Simplex::restore() {
  t_.v = saved_.vertex;
  cold_ = saved_.cold;
  if (t_.factor_changes != saved_.factor_changes) t_.lu = saved_.lu;
  saved_.factor_changes = t_.factor_changes;
  if (t_.v.factored) {
    t_.sync_row_matrix();
  } else {
    t_.weights() = saved_.weights;
  }
  t_.work += 3 * t_.lp.size() + t_.lu.factorization_work() / 20;
  // Whoever has read these since may still hold the spans.
  if (std::exchange(values_current_, false)) values();
  if (std::exchange(multipliers_current_, false)) multipliers();
}

bool Simplex::bounds_cross() const {
  const Vertex& v = t_.v;
  const auto crosses = [&](int k) {
    return v.lower[k] > v.upper[k] + t_.lp.primal_tolerance[k] || v.lower[k] == infinity ||
           v.upper[k] == -infinity;
  };
  if (v.solutions_valid) return std::ranges::any_of(v.changed, crosses);
  for (int k = 0; k < t_.lp.size(); ++k) {
    if (crosses(k)) return true;
  }
  return false;
}

// Makes the factors and both solutions current, and returns the worst dual violation.
double Simplex::prepare() {
  Vertex& v = t_.v;
  if (v.solutions_valid) return t_.apply_bound_changes();
  v.changed.clear();
  if (cold_ && !careful_ && t_.lp.settings.crash) crash(t_, true);
  const bool new_costs = std::exchange(costs_changed_, false);
  if (new_costs) {
    t_.lp.choose_cost_scale();
    t_.cost = t_.lp.cost;
  }
  if (!v.factored) t_.factorize();
  for (int k = 0; k < t_.lp.size(); ++k) {
    v.position[k] < 0 ? t_.place(k, false) : t_.load_bounds(v.position[k]);
  }
  t_.compute_dual();
  if (expects_optimum_ || (cold_ && t_.lp.settings.primal)) {
    t_.compute_primal();
    return t_.worst_dual_violation();
  }
  if (new_costs && !cold_) {
    t_.compute_primal();
    if (t_.is_primal_feasible()) return t_.worst_dual_violation();
  }
  double worst = 0;
  for (int k = 0; k < t_.lp.size(); ++k) {
    if (t_.dual_violation(k) <= t_.lp.dual_tolerance[k]) continue;
    t_.place(k, true);
    worst = std::max(worst, t_.dual_violation(k));
  }
  t_.compute_primal();
  t_.work += 8 * t_.lp.size();
  return worst;
}

Status Simplex::solve(const RelaxationLimits& limits) {
  outputs_changed();
  farkas_ray_.clear();
  if (bounds_cross()) {
    t_.v.objective = infinity;
    return Status::infeasible;
  }
  t_.pivot_threshold =
      careful_ ? std::max(0.7, t_.lp.settings.pivot_threshold) : t_.lp.settings.pivot_threshold;
  t_.v.objective = -infinity;
  Budget budget(limits, t_, log_, referee_);
  const Status status = optimize(budget);
  if (status == Status::optimal) t_.v.objective = t_.lp.unscale_objective(t_.objective());
  if (status == Status::optimal) t_.v.solutions_valid = true;
  t_.work += 100 + t_.lp.size() + t_.lu.take_work();
  careful_ = false;
  return status;
}

Status Simplex::optimize(Budget& budget) {
  const double violation = prepare();
  t_.v.solutions_valid = false;
  const bool cold = std::exchange(cold_, false);
  // Shifts take care of slight violations, and of those that show the problem to have no optimum.
  const bool slight = std::exchange(expects_optimum_, false) || violation < 1e-4;
  bool needs_dual = violation == 0 || !t_.is_primal_feasible() || (cold && !slight);
  if (cold && t_.lp.settings.primal) {
    if (const auto stop = primal_.phase_one(t_, budget)) return *stop;
    needs_dual = !t_.is_primal_feasible();  // Then the dual method finds the proof.
  }
  if (needs_dual && cold && t_.lp.settings.perturbation) dual_.perturb(t_, false);
  if (needs_dual && !slight) {
    if (const auto stop = dual_.phase_one(t_, budget)) {
      t_.unshift_costs();
      return *stop;
    }
  }

  constexpr int most_rounds = 12;
  for (int round = 0; round < most_rounds; ++round) {
    if (needs_dual) {
      const Status status = run_dual(budget, violation > 0 || round > 0 || t_.lp.settings.primal);
      if (status != Status::optimal || t_.v.solutions_valid) return status;
    }
    const Status status = primal_.run(t_, budget);
    if (status != Status::optimal && status != Status::unbounded) return status;
    if (t_.is_primal_feasible() && (status == Status::unbounded || t_.worst_dual_violation() == 0))
      return status;
    needs_dual = true;
  }
  return Status::numerical_failure;
}

// Ends with the true costs, and with solutions_valid set if their reduced costs are feasible.
Status Simplex::run_dual(Budget& budget, bool may_be_infeasible) {
  Vertex& v = t_.v;
  if (may_be_infeasible) dual_.force_feasibility(t_);
  const Status status = dual_.run(t_, budget, true);
  if (status == Status::infeasible) {
    v.objective = infinity;
    farkas_ray_.assign(t_.lp.m, 0);
    for (const int i : t_.spare.nonzeros()) farkas_ray_[i] = t_.spare[i] / t_.lp.scale[t_.lp.n + i];
  } else if (status == Status::cutoff || (status == Status::iteration_limit && !may_be_infeasible)) {
    v.objective = t_.lp.unscale_objective(dual_.objective());
  } else if (status != Status::optimal && status != Status::numerical_failure) {
    v.objective = t_.lp.unscale_objective(lagrangian_bound(t_));
  }

  v.solutions_valid = status != Status::numerical_failure;
  if (t_.costs_shifted()) {
    t_.unshift_costs();
    const bool needs_multipliers = status == Status::optimal || status == Status::cutoff;
    if (needs_multipliers) t_.compute_dual();
    v.solutions_valid = needs_multipliers && t_.worst_dual_violation() == 0;
  }
  return status;
}

std::span<const double> Simplex::values() const {
  if (!std::exchange(values_current_, true)) {
    values_.resize(t_.lp.size());
    for (int k = 0; k < t_.lp.size(); ++k) values_[k] = t_.v.x[k] * t_.lp.scale[k];
    for (int p = 0; p < t_.lp.m && t_.v.factored; ++p)
      values_[t_.v.basic[p]] = t_.v.rows[p].value * t_.lp.scale[t_.v.basic[p]];
  }
  return values_;
}

std::span<const double> Simplex::multipliers() const {
  if (!std::exchange(multipliers_current_, true)) {
    multipliers_.resize(t_.lp.size());
    for (int k = 0; k < t_.lp.size(); ++k)
      multipliers_[k] = t_.reduced_cost(k) / (t_.lp.scale[k] * t_.lp.cost_scale);
  }
  return multipliers_;
}

// Driebeck: the gain of the first dual step after the branch.
Penalties Simplex::penalties(int j, double down, double up) {
  const Vertex& v = t_.v;
  if (!v.solutions_valid || v.position[j] < 0) return {};
  t_.compute_rho(v.position[j]);
  t_.compute_row();
  Penalties rate{infinity, infinity};
  for (int e = 0; e < t_.row.count; ++e) {
    const int k = t_.row.index[e];
    const double alpha = direction(v.state[k]) * t_.row.value[e];
    if (v.state[k] == State::held) return {};
    if (alpha == 0) continue;
    double& side = alpha > 0 ? rate.down : rate.up;
    side = std::min(side, std::max(0.0, -t_.dual_violation(k)) / std::abs(alpha));
  }
  t_.work += 4 * t_.row.count + t_.lu.take_work();
  const auto gain = [&](double per_unit, double distance) {
    return distance > 10 * t_.lp.settings.feasibility_tolerance ? per_unit * distance / t_.lp.cost_scale : 0;
  };
  const double x = t_.value(j);
  return {gain(rate.down, x - down / t_.lp.scale[j]), gain(rate.up, up / t_.lp.scale[j] - x)};
}

// The weights give index k the coefficient 1.
bool Simplex::tableau_weights(int k, std::vector<int>& rows, std::vector<double>& weights) {
  if (!t_.v.factored || t_.v.position[k] < 0) return false;
  t_.compute_rho(t_.v.position[k]);
  rows.assign(t_.rho.nonzeros().begin(), t_.rho.nonzeros().end());
  weights.clear();
  for (const int i : rows) weights.push_back(t_.rho[i] * t_.lp.scale[k] / t_.lp.scale[t_.lp.n + i]);
  t_.work += t_.lu.take_work();
  return true;
}

}  // namespace bw::lp
