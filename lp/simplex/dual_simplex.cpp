#include "lp/simplex/dual_simplex.hpp"

#include "lp/simplex/proofs.hpp"
#include "lp/simplex/tolerances.hpp"

namespace bw::lp {
namespace {

constexpr int most_troubles = 200;
constexpr double usable_pivot_after_updates = 3e-8;
constexpr double postponement = 1e8;  // The factor on the weight of a row that is put off.

}  // namespace

Status DualSimplex::run(Tableau& t, Budget& budget, bool use_cutoff) {
  review_ = {t.iterations, t.work, t.steepest_edge_work};
  const Status status = iterate_to_end(t, budget, use_cutoff);
  t.edge_weights = EdgeWeights::steepest;
  return status;
}

// Steepest edge saves so many iterations that it goes only if its solve costs more than all the rest.
void DualSimplex::review_pricing(Tableau& t) {
  constexpr int iterations_between_reviews = 200;
  constexpr double costly_share = 0.6;
  if (t.iterations < review_.iterations + iterations_between_reviews) return;
  const auto extra = static_cast<double>(t.steepest_edge_work - review_.steepest_edge_work);
  if (extra > costly_share * static_cast<double>(t.work - review_.work)) t.edge_weights = EdgeWeights::devex;
  review_ = {t.iterations, t.work, t.steepest_edge_work};
}

Status DualSimplex::iterate_to_end(Tableau& t, Budget& budget, bool use_cutoff) {
  degenerate_steps_ = troubles_ = 0;
  next_cutoff_proof_ = 0;
  unresolved_ = false;
  objective_ = t.objective();
  pricing_.invalidate();
  t.work += t.lp.size();
  const std::int64_t last_iteration = t.iterations + most_iterations_of_a_run(t.lp.size());
  // A row that is put off makes no iteration, and with a weight that has overflowed it comes back at once.
  constexpr std::int64_t passes_per_iteration = 4;
  std::int64_t passes_left = passes_per_iteration * most_iterations_of_a_run(t.lp.size());
  for (; troubles_ < most_troubles && std::isfinite(objective_) && t.iterations < last_iteration &&
         passes_left > 0;
       --passes_left) {
    if (use_cutoff && objective_ >= budget.scaled_cutoff() && proves_cutoff(t, budget.scaled_cutoff()))
      return Status::cutoff;
    if (t.needs_factors()) refactorize(t);
    review_pricing(t);
    const int position = choose_leaving(t);
    if (position < 0) {
      if (!t.is_suspect()) return unresolved_ ? Status::numerical_failure : Status::optimal;
      t.refresh();
      restart(t);
      ++troubles_;
      continue;
    }
    if (const auto stop = budget.exhausted()) return *stop;
    if (iterate(t, position) == Outcome::infeasible) return Status::infeasible;
    if (degenerate_steps_ > 25 + t.lp.size() / 500) {
      perturb(t, true);
      objective_ = t.objective();
    }
  }
  return Status::numerical_failure;
}

void DualSimplex::restart(Tableau& t) {
  force_feasibility(t);
  objective_ = t.objective();
  pricing_.invalidate();
}

void DualSimplex::refactorize(Tableau& t) {
  t.refactorize();
  unresolved_ = false;
  restart(t);
}

void DualSimplex::force_feasibility(Tableau& t) {
  Vertex& v = t.v;
  bool flipped = false;
  for (int k = 0; k < t.lp.size(); ++k) {
    if (t.dual_violation(k) <= t.lp.dual_tolerance[k]) continue;
    // A flip for the sake of a rounding error could undo much primal progress.
    if (v.upper[k] - v.lower[k] < infinity && std::abs(v.d[k]) > 1e3 * t.lp.dual_tolerance[k]) {
      t.place(k, true);
      flipped = true;
    } else {
      t.shift_cost(k, direction(v.state[k]) * t.lp.dual_tolerance[k] * random_.uniform(1, 2) - v.d[k]);
    }
  }
  t.work += 2 * t.lp.size();
  if (flipped) t.compute_primal();
}

double DualSimplex::perturbation(const Tableau& t, int k) {
  return perturbation_size * (1 + std::abs(t.lp.cost[k])) * random_.uniform(1, 2);
}

void DualSimplex::perturb(Tableau& t, bool only_degenerate) {
  for (int k = 0; k < t.lp.size(); ++k) {
    const double way = direction(t.v.state[k]);
    if (way == 0 || (only_degenerate && way * t.v.d[k] > t.lp.dual_tolerance[k])) continue;
    t.shift_cost(k, way * perturbation(t, k));
  }
  t.work += 4 * t.lp.size();
  degenerate_steps_ = 0;
}

// A weight that was far too small made its row look better than it is: then choose again.
int DualSimplex::choose_leaving(Tableau& t) {
  while (true) {
    const int position = pricing_.choose(t.v.rows, t.work);
    if (position < 0) return position;
    t.compute_rho(position);
    const double exact = t.rho.squared_norm();
    const double kept = std::exchange(t.v.rows[position].weight, exact);
    postponed_ = kept > 1e-4 * postponement * exact;
    if (!(kept < 0.25 * exact)) return position;
  }
}

DualSimplex::Outcome DualSimplex::iterate(Tableau& t, int position) {
  BasicValue& row = t.v.rows[position];
  const int leaving = t.v.basic[position];
  const bool too_high = row.value > row.upper;
  const double excess = row.value - (too_high ? t.v.upper[leaving] : t.v.lower[leaving]);
  const double tolerance = t.lp.primal_tolerance[leaving];

  t.compute_row();
  auto choice = ratio_test_.choose(t, excess, tolerance,
                                   t.lu.updates() < 10 ? usable_pivot : usable_pivot_after_updates);
  t.work += 3 * t.row.count;
  if (choice.unbounded) {
    if (proves_infeasibility(t, too_high ? 1 : -1, 0.5 * tolerance)) return Outcome::infeasible;
    t.compute_row();
    if (choice.entering < 0 && t.lu.updates() == 0)
      choice = ratio_test_.choose(t, excess, tolerance, last_resort_pivot);
  }

  // A pivot that is tiny beside the length of its row waits while other rows have better ones.
  if (choice.entering >= 0 && choice.alpha * choice.alpha < 1e-12 * row.weight && !postponed_) {
    row.weight *= postponement;
  } else if (choice.entering >= 0 && column_confirms(t, position, choice)) {
    flip_bounds(t);
    exchange(t, position, choice.entering, too_high);
  } else {
    give_up_row(t, position);
  }
  return Outcome::go_on;
}

// Computes the entering column. If its pivot is not the row's although the factors are young, later
// factorisations pivot more carefully.
bool DualSimplex::column_confirms(Tableau& t, int position, const DualRatioTest::Choice& choice) {
  t.compute_column(choice.entering);
  const double disagreement = std::abs(std::abs(t.column[position]) - choice.alpha) / choice.alpha;
  const bool disagrees = disagreement > pivot_disagreement(t.lu.updates() == 0);
  if (disagrees && t.lu.updates() < 30) t.pivot_threshold = std::min(0.9, 2 * t.pivot_threshold);
  return !disagrees;
}

void DualSimplex::exchange(Tableau& t, int position, int entering, bool too_high) {
  Vertex& v = t.v;
  const double alpha = t.column[position];
  // Harris's test may choose a reduced cost of the wrong sign, and the step must not go backwards.
  const double dual_step = (too_high ? 1 : -1) * v.d[entering] / alpha;
  if (dual_step < 0 && std::abs(v.d[entering]) > 1e-11) t.shift_cost(entering, -v.d[entering]);
  if (dual_step < 0) v.d[entering] = 0;
  degenerate_steps_ += std::abs(v.d[entering]) < degenerate_step;

  const int leaving = v.basic[position];
  const double step = (v.rows[position].value - (too_high ? v.upper[leaving] : v.lower[leaving])) / alpha;
  objective_ += v.d[entering] * step;
  t.pivot(position, entering, step, too_high ? State::upper : State::lower);
  pricing_.update(v.rows, t.column);
}

// The row has neither a usable pivot nor a proof. New factors may help; if they are new, its violation
// is put up with until the next ones.
void DualSimplex::give_up_row(Tableau& t, int position) {
  ++troubles_;
  if (t.lu.updates() > 0) {
    refactorize(t);
    return;
  }
  BasicValue& row = t.v.rows[position];
  if (row.violation() > t.lp.settings.feasibility_tolerance) unresolved_ = true;
  row.lower = std::min(row.lower, row.value);
  row.upper = std::max(row.upper, row.value);
}

void DualSimplex::flip_bounds(Tableau& t) {
  if (ratio_test_.flips().empty()) return;
  Vertex& v = t.v;
  t.spare.clear();
  for (const int k : ratio_test_.flips()) {
    const double before = v.x[k];
    t.set_state(k, v.state[k] == State::lower ? State::upper : State::lower);
    objective_ += v.d[k] * (v.x[k] - before);
    v.suspicion += 1e-3 * std::abs(v.x[k] - before);
    t.add_column(k, before - v.x[k], t.spare);
  }
  t.work += 30 * std::ssize(ratio_test_.flips());
  t.lu.solve(t.spare);
  for (const int p : t.spare.nonzeros()) v.rows[p].value += t.spare[p];
  pricing_.update(v.rows, t.spare);
}

bool DualSimplex::proves_cutoff(Tableau& t, double cutoff) {
  if (t.iterations < next_cutoff_proof_) return false;
  const double bound = t.costs_shifted() || t.is_suspect() ? lagrangian_bound(t) : t.objective();
  if (bound >= cutoff) {
    objective_ = bound;
    return true;
  }
  next_cutoff_proof_ = t.iterations + 5;
  return false;
}

std::optional<Status> DualSimplex::phase_one(Tableau& t, Budget& budget) {
  Vertex& v = t.v;
  const auto use_bounds = [&] {
    // Columns that have been fixed need their reduced costs again.
    for (int k = 0; k < t.lp.size(); ++k) {
      if (v.position[k] < 0) t.place(k, false);
    }
    t.compute_dual();
    for (int k = 0; k < t.lp.size(); ++k) {
      v.position[k] < 0 ? t.place(k, true) : t.load_bounds(v.position[k]);
    }
    t.compute_primal();
  };
  true_lower_ = v.lower;
  true_upper_ = v.upper;
  for (int k = 0; k < t.lp.size(); ++k) {
    // A wide box draws free indices into the basis.
    const double width = v.lower[k] == -infinity && v.upper[k] == infinity ? 1000 : 1;
    v.lower[k] = v.lower[k] == -infinity ? -width : 0;
    v.upper[k] = v.upper[k] == infinity ? width : 0;
    v.x[k] = 0;
  }
  use_bounds();
  const Status status = run(t, budget, false);
  v.lower.swap(true_lower_);
  v.upper.swap(true_upper_);
  use_bounds();
  if (status == Status::optimal || status == Status::infeasible || status == Status::numerical_failure)
    return std::nullopt;
  return status;
}

}  // namespace bw::lp
