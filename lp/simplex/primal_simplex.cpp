#include "lp/simplex/primal_simplex.hpp"

#include "lp/simplex/tolerances.hpp"

namespace bw::lp {

Status PrimalSimplex::run(Tableau& t, Budget& budget) {
  degenerate_steps_ = 0;
  reset_weights(t);
  pricing_.invalidate();
  const Status status = iterate(t, budget);
  if (std::exchange(t.edge_weights, EdgeWeights::steepest) == EdgeWeights::none) {
    for (BasicValue& row : t.v.rows) row.weight = 1;
  }
  restore_bounds(t);
  return status;
}

Status PrimalSimplex::iterate(Tableau& t, Budget& budget) {
  Vertex& v = t.v;
  // A short clean-up keeps the dual method's weights for its next solve.
  constexpr int short_run = 100;
  const std::int64_t long_from = t.iterations + short_run;
  const std::int64_t last_iteration = t.iterations + most_iterations_of_a_run(t.lp.size());
  for (int troubles = 0; troubles < 100 && t.iterations < last_iteration;) {
    if (t.iterations >= long_from) t.edge_weights = EdgeWeights::none;
    if (t.needs_factors()) refactorize(t);
    const int entering = pricing_.choose(t, weights_);
    if (entering < 0) {
      if (!t.is_suspect()) return Status::optimal;
      t.refresh();
      pricing_.invalidate();
      absorb_violations(t);
      ++troubles;
      continue;
    }
    if (const auto stop = budget.exhausted()) return *stop;

    const double way = v.d[entering] < 0 ? 1 : -1;
    const double range = v.upper[entering] - v.lower[entering];
    const bool fresh = t.lu.updates() == 0;
    t.compute_column(entering);
    double longest = infinity;
    int position = choose_leaving(t, way, usable_pivot, longest);
    if (position < 0 && range == infinity && fresh)
      position = choose_leaving(t, way, last_resort_pivot, longest);

    if (range <= longest && range < infinity) {
      flip_bound(t, entering, way, range);
    } else if (position < 0 && fresh) {
      record_ray(t, entering, way);
      return Status::unbounded;
    } else if (position < 0 || !exchange(t, entering, way, position)) {
      if (fresh) return Status::numerical_failure;
      refactorize(t);
      ++troubles;
    }
    if (degenerate_steps_ > 50) perturb(t);
  }
  return Status::numerical_failure;
}

// An index below its lower bound gets that as its upper one, and the cost −1; and likewise above. So it
// blocks a step when it has just become feasible.
std::optional<Status> PrimalSimplex::phase_one(Tableau& t, Budget& budget) {
  Vertex& v = t.v;
  if (t.is_primal_feasible()) return std::nullopt;
  keep_true_bounds(t);
  for (int k = 0; k < t.lp.size(); ++k) t.shift_cost(k, -t.cost[k]);
  for (int p = 0; p < t.lp.m; ++p) {
    if (v.rows[p].violation() <= 0) continue;
    const int k = v.basic[p];
    const bool too_low = v.rows[p].value < v.lower[k];
    t.cost[k] = too_low ? -1 : 1;
    v.lower[k] = too_low ? -infinity : true_upper_[k];
    v.upper[k] = too_low ? true_lower_[k] : infinity;
    t.load_bounds(p);
    ++violations_;
  }
  t.compute_dual();
  const Status status = run(t, budget);
  violations_ = 0;
  t.unshift_costs();
  t.compute_dual();
  if (status == Status::optimal || status == Status::unbounded || status == Status::numerical_failure)
    return std::nullopt;
  return status;
}

// The index has left the basis on the bound that it violated.
void PrimalSimplex::end_violation(Tableau& t, int k) {
  Vertex& v = t.v;
  const bool was_too_low = t.cost[k] < 0;
  t.shift_cost(k, -t.cost[k]);
  v.lower[k] = was_too_low ? v.x[k] : true_lower_[k];
  v.upper[k] = was_too_low ? true_upper_[k] : v.x[k];
  if (true_lower_[k] == true_upper_[k]) v.lower[k] = v.upper[k] = v.x[k];
  t.place(k, false);
  --violations_;
}

// The longest step within the tolerances, and then the largest pivot among the bounds that it reaches.
int PrimalSimplex::choose_leaving(const Tableau& t, double way, double smallest_pivot,
                                  double& longest) const {
  const Vertex& v = t.v;
  for (const int p : t.column.nonzeros()) {
    const double rate = -way * t.column[p];
    if (std::abs(rate) <= smallest_pivot) continue;
    longest = std::min(longest, ((rate > 0 ? v.rows[p].upper : v.rows[p].lower) - v.rows[p].value) / rate);
  }
  if (longest == infinity) return -1;
  longest = std::max(longest, 0.0);
  int best = -1;
  double best_size = smallest_pivot;
  for (const int p : t.column.nonzeros()) {
    const double rate = -way * t.column[p];
    if (std::abs(rate) <= best_size) continue;
    const int k = v.basic[p];
    if (((rate > 0 ? v.upper[k] : v.lower[k]) - v.rows[p].value) / rate > longest) continue;
    best_size = std::abs(rate);
    best = p;
  }
  return best;
}

// The entering index crosses its whole range before any basic one reaches a bound.
void PrimalSimplex::flip_bound(Tableau& t, int entering, double way, double range) {
  t.set_state(entering, way > 0 ? State::upper : State::lower);
  for (const int p : t.column.nonzeros()) t.v.rows[p].value -= way * range * t.column[p];
  t.v.suspicion += 1 + 1e-3 * range;
  ++t.iterations;
  t.work += 50 + 4 * t.column.count + t.lu.take_work();
}

// False if the row and the column disagree about the pivot.
bool PrimalSimplex::exchange(Tableau& t, int entering, double way, int position) {
  Vertex& v = t.v;
  const double alpha = t.column[position];
  t.compute_rho(position);
  const double from_row = entering < t.lp.n ? t.lp.a.dot(entering, t.rho.value) : -t.rho[entering - t.lp.n];
  if (std::abs(from_row - alpha) > pivot_disagreement(t.lu.updates() == 0) * std::abs(alpha)) return false;
  t.compute_row();
  update_weights(t, entering, position);

  const int leaving = v.basic[position];
  const bool rises = way * alpha < 0;
  const double value = v.rows[position].value;
  double& bound = rises ? v.upper[leaving] : v.lower[leaving];
  double step = (value - bound) / alpha;
  if (way * step < 0) {
    // It is past its bound already, and the step must not go backwards.
    step = 0;
    if (std::abs(value - bound) > 1e-13) {
      keep_true_bounds(t);
      bound = value;
    }
  }
  degenerate_steps_ = std::abs(step) < degenerate_step ? degenerate_steps_ + 1 : 0;
  t.pivot(position, entering, step, rises ? State::upper : State::lower);
  if (violations_ > 0 && t.cost[leaving] != 0) end_violation(t, leaving);
  pricing_.update(t, leaving);
  return true;
}

void PrimalSimplex::reset_weights(const Tableau& t) {
  weights_.assign(t.lp.size(), 1);
  in_reference_.resize(t.lp.size());
  for (int k = 0; k < t.lp.size(); ++k) in_reference_[k] = t.v.position[k] < 0;
}

// A weight estimates an edge's squared length over the indices that were nonbasic at the last reset.
void PrimalSimplex::update_weights(const Tableau& t, int entering, int position) {
  double exact = in_reference_[entering];
  for (const int p : t.column.nonzeros()) exact += in_reference_[t.v.basic[p]] * t.column[p] * t.column[p];
  exact = std::max(exact, 1.0);
  if (weights_[entering] > 9 * exact) {
    reset_weights(t);
    exact = 1;
  }
  const double factor = exact / (t.column[position] * t.column[position]);
  for (int e = 0; e < t.row.count; ++e) {
    double& weight = weights_[t.row.index[e]];
    weight = std::max(weight, factor * t.row.value[e] * t.row.value[e]);
  }
  weights_[t.v.basic[position]] = std::max(factor, 1.0);
}

void PrimalSimplex::record_ray(const Tableau& t, int entering, double way) {
  ray_.assign(t.lp.size(), 0);
  ray_[entering] = way * t.lp.scale[entering];
  for (const int p : t.column.nonzeros()) ray_[t.v.basic[p]] = -way * t.column[p] * t.lp.scale[t.v.basic[p]];
  ray_.resize(t.lp.n);
}

void PrimalSimplex::refactorize(Tableau& t) {
  t.refactorize();
  pricing_.invalidate();
  absorb_violations(t);
}

void PrimalSimplex::absorb_violations(Tableau& t) {
  Vertex& v = t.v;
  for (int p = 0; p < t.lp.m; ++p) {
    if (v.rows[p].violation() <= 0) continue;
    keep_true_bounds(t);
    const int k = v.basic[p];
    const double margin = t.lp.primal_tolerance[k] * random_.uniform(1, 2);
    v.lower[k] = std::min(v.lower[k], v.rows[p].value - margin);
    v.upper[k] = std::max(v.upper[k], v.rows[p].value + margin);
    t.load_bounds(p);
  }
}

void PrimalSimplex::perturb(Tableau& t) {
  keep_true_bounds(t);
  Vertex& v = t.v;
  for (int p = 0; p < t.lp.m; ++p) {
    const int k = v.basic[p];
    const double value = v.rows[p].value;
    const double amount = perturbation_size * (1 + std::abs(value)) * random_.uniform(1, 2);
    if (v.lower[k] == v.upper[k]) continue;  // It leaves at most once.
    if (value - v.lower[k] < t.lp.primal_tolerance[k]) v.lower[k] -= amount;
    if (v.upper[k] - value < t.lp.primal_tolerance[k]) v.upper[k] += amount;
    t.load_bounds(p);
  }
  degenerate_steps_ = 0;
}

void PrimalSimplex::keep_true_bounds(const Tableau& t) {
  if (std::exchange(widened_, true)) return;
  true_lower_ = t.v.lower;
  true_upper_ = t.v.upper;
}

void PrimalSimplex::restore_bounds(Tableau& t) {
  if (!std::exchange(widened_, false)) return;
  t.v.lower.swap(true_lower_);
  t.v.upper.swap(true_upper_);
  for (int k = 0; k < t.lp.size(); ++k) {
    t.v.position[k] < 0 ? t.place(k, false) : t.load_bounds(t.v.position[k]);
  }
  t.compute_primal();
}

}  // namespace bw::lp
