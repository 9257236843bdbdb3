#include "lp/simplex/tableau.hpp"

namespace bw::lp {

Tableau::Tableau(const Problem& problem, const Settings& settings)
    : lp(problem, settings), pivot_threshold(settings.pivot_threshold), weight_of_(lp.size()) {
  for (int k = 0; k < lp.size(); ++k) {
    v.lower.push_back(problem.lower[k] / lp.scale[k]);
    v.upper.push_back(problem.upper[k] / lp.scale[k]);
  }
  rows_changed();
}

void Tableau::rows_changed() {
  v.x.resize(lp.size());
  v.d.resize(lp.size());
  v.state.resize(lp.size(), State::free);
  v.position.resize(lp.size());
  weight_of_.resize(lp.size());
  cost = lp.cost;
  rho = column = spare = WorkVector(lp.m);
  row.index.resize(lp.size() + 1);
  row.value.resize(lp.size() + 1);
  by_row_loaded_ = false;
  work += 4 * lp.a.nonzeros() + 10 * lp.size();
}

void Tableau::add_rows(const RowBatch& batch) {
  const int first = lp.size();
  lp.add_rows(batch.coefficients);
  for (std::size_t r = 0; r < batch.lower.size(); ++r) {
    v.lower.push_back(batch.lower[r] / lp.scale[first + r]);
    v.upper.push_back(batch.upper[r] / lp.scale[first + r]);
  }
  rows_changed();
  v.solutions_valid = false;
  if (v.factored) extend_factors(batch.coefficients);
}

void Tableau::extend_factors(const SparseMatrix& new_rows) {
  const int first = lp.m - new_rows.columns();
  SparseMatrix over_basis{.rows = first};
  for (int r = 0; r < new_rows.columns(); ++r) {
    const int k = lp.n + first + r;
    for (int e = new_rows.start[r]; e < new_rows.start[r + 1]; ++e) {
      const int j = new_rows.index[e];
      if (v.position[j] < 0) continue;
      over_basis.index.push_back(v.position[j]);
      over_basis.value.push_back(new_rows.value[e] * lp.scale[j] / lp.scale[k]);
    }
    over_basis.start.push_back(static_cast<int>(over_basis.index.size()));
    v.position[k] = first + r;
    v.basic.push_back(k);
    v.rows.push_back({.weight = 0});
    load_bounds(first + r);
  }
  lu.add_rows(over_basis);
  ++factor_changes;
  by_row_.load(lp.a);
  by_row_loaded_ = true;
  sync_row_matrix();
  compute_unknown_weights();
}

void Tableau::release_factors() {
  if (!v.factored) return;
  std::ranges::fill(weight_of_, 0.0);
  for (int p = 0; p < lp.m; ++p) {
    v.x[v.basic[p]] = v.rows[p].value;
    weight_of_[v.basic[p]] = v.rows[p].weight;
  }
  v.factored = false;
  v.solutions_valid = false;
}

void Tableau::choose_basic() {
  v.basic.clear();
  for (int k = lp.size() - 1; k >= 0; --k) {
    v.position[k] = -1;
    if (v.state[k] != State::free) continue;
    if (std::ssize(v.basic) < lp.m) {
      v.basic.push_back(k);
    } else {
      place(k, false);
    }
  }
  for (int k = lp.size() - 1; std::ssize(v.basic) < lp.m; --k) {
    if (v.state[k] != State::free) v.basic.push_back(k);
  }
}

void Tableau::factorize() {
  release_factors();
  if (!by_row_loaded_) by_row_.load(lp.a);
  by_row_loaded_ = true;
  choose_basic();
  const std::span<const int> ejected = lu.factorize(lp.a, v.basic, pivot_threshold);
  for (const int k : ejected) place(k, false);
  v.rows.resize(lp.m);
  for (int p = 0; p < lp.m; ++p) {
    const int k = v.basic[p];
    v.state[k] = State::free;
    v.position[k] = p;
    v.rows[p].value = v.x[k];
    v.rows[p].weight = weight_of_[k];
    load_bounds(p);
  }
  v.factored = true;
  spoilt_ = false;
  ++factor_changes;
  sync_row_matrix();
  compute_unknown_weights();
  work += 4 * lp.size();
}

// A guess of 1 is corrected when its row is first chosen, so exact weights are worth only so much.
void Tableau::compute_unknown_weights() {
  work += lu.take_work();
  const std::int64_t enough = work + (iterations == 0 ? 200 : 4) * lu.factorization_work();
  for (int p = 0; p < lp.m; ++p) {
    if (v.rows[p].weight > 0) continue;
    v.rows[p].weight = 1;
    if (work > enough) continue;
    compute_rho(p);
    v.rows[p].weight = rho.squared_norm();
    work += lu.take_work();
  }
}

void Tableau::refactorize() {
  factorize();
  compute_dual();
  compute_primal();
}

void Tableau::sync_row_matrix() {
  for (int j = 0; j < lp.n; ++j)
    by_row_.set_active(lp.a, j, v.state[j] != State::free && v.state[j] != State::equal);
  work += lp.n;
}

void Tableau::load_bounds(int position) {
  const int k = v.basic[position];
  v.rows[position].lower = v.lower[k] - lp.primal_tolerance[k];
  v.rows[position].upper = v.upper[k] + lp.primal_tolerance[k];
}

// One step of iterative refinement, unless the residual is negligible. Returns the largest change.
double Tableau::correct_primal(double negligible) {
  spare.clear();
  for (int i = 0; i < lp.m; ++i) spare.value[i] = value(lp.n + i);
  for (int j = 0; j < lp.n; ++j) {
    const double x = value(j);
    if (x == 0) continue;
    lp.a.add_column_to(j, -x, spare.value);
    work += 5 + lp.a.length(j);
  }
  work += 2 * lp.size();
  spare.reindex();
  if (std::ranges::all_of(spare.nonzeros(), [&](int i) { return std::abs(spare[i]) <= negligible; }))
    return 0;
  lu.solve(spare);
  double largest = 0;
  for (const int p : spare.nonzeros()) {
    v.rows[p].value += spare[p];
    largest = std::max(largest, std::abs(spare[p]));
  }
  return largest;
}

void Tableau::compute_primal() {
  for (BasicValue& basic : v.rows) basic.value = 0;
  if (correct_primal(0) > 1e4) correct_primal(1e-3 * lp.settings.feasibility_tolerance);
  v.suspicion = lu.updates() > 0 ? v.suspicion + 10 : 0;
}

void Tableau::compute_dual() {
  spare.clear();
  for (int p = 0; p < lp.m; ++p) spare.value[p] = cost[v.basic[p]];
  spare.reindex();
  lu.solve_transposed(spare);
  work += by_row_.multiply(lp.a, spare, row, false) + 2 * lp.size();
  std::copy_n(cost.begin(), lp.n, v.d.begin());
  for (int t = 0; t < row.count; ++t) v.d[row.index[t]] -= row.value[t];
  for (int i = 0; i < lp.m; ++i) v.d[lp.n + i] = cost[lp.n + i] + spare[i];
  for (const int k : v.basic) v.d[k] = 0;
}

void Tableau::refresh() {
  const double tolerance = lp.settings.feasibility_tolerance;
  if (correct_primal(1e-3 * tolerance) > tolerance && lu.updates() > 0) {
    refactorize();
  } else {
    compute_dual();
  }
  v.suspicion = 0;
}

double Tableau::reduced_cost(int k) const {
  if (k >= lp.n || v.state[k] != State::equal) return v.d[k];
  return lp.cost[k] - lp.a.dot(k, std::span(v.d).subspan(lp.n));
}

double Tableau::objective() const {
  double sum = 0;
  const int end = costs_shifted_ ? lp.size() : lp.n;
  for (int k = 0; k < end; ++k) sum += v.position[k] < 0 ? cost[k] * v.x[k] : 0;
  for (int p = 0; p < lp.m; ++p) sum += cost[v.basic[p]] * v.rows[p].value;
  return sum;
}

double Tableau::worst_dual_violation() const {
  double worst = 0;
  for (int k = 0; k < lp.size(); ++k) {
    const double violation = dual_violation(k);
    if (violation > lp.dual_tolerance[k]) worst = std::max(worst, violation);
  }
  return worst;
}

bool Tableau::is_primal_feasible() const {
  return std::ranges::all_of(v.rows, [](const BasicValue& basic) { return basic.violation() <= 0; });
}

int Tableau::violated_bounds() const {
  return static_cast<int>(
      std::ranges::count_if(v.rows, [](const BasicValue& basic) { return basic.violation() > 0; }));
}

void Tableau::set_state(int k, State state) {
  v.state[k] = state;
  v.x[k] = state == State::upper ? v.upper[k] : state == State::held ? 0 : v.lower[k];
  if (k < lp.n && v.factored) by_row_.set_active(lp.a, k, state != State::equal);
}

void Tableau::place(int k, bool follow_cost) {
  const double lower = v.lower[k];
  const double upper = v.upper[k];
  if (lower == upper) {
    set_state(k, State::equal);
  } else if (lower == -infinity) {
    set_state(k, upper == infinity ? State::held : State::upper);
  } else if (upper < infinity && follow_cost && std::abs(v.d[k]) > lp.dual_tolerance[k]) {
    set_state(k, v.d[k] > 0 ? State::lower : State::upper);
  } else {
    set_state(k, v.x[k] - lower <= upper - v.x[k] ? State::lower : State::upper);
  }
}

void Tableau::add_column(int k, double factor, WorkVector& target) const {
  if (k >= lp.n) {
    target.add(k - lp.n, -factor);
    return;
  }
  for (int t = lp.a.start[k]; t < lp.a.start[k + 1]; ++t) target.add(lp.a.index[t], factor * lp.a.value[t]);
}

double Tableau::apply_bound_changes() {
  double worst = 0;
  spare.clear();
  for (const int k : v.changed) {
    if (v.position[k] >= 0) {
      load_bounds(v.position[k]);
      continue;
    }
    const double before = v.x[k];
    if (v.lower[k] < v.upper[k]) v.d[k] = reduced_cost(k);
    place(k, true);
    if (dual_violation(k) > lp.dual_tolerance[k]) worst = std::max(worst, dual_violation(k));
    if (v.x[k] == before) continue;
    add_column(k, before - v.x[k], spare);
    v.suspicion += 0.1 + 1e-3 * std::abs(before - v.x[k]);
  }
  work += 30 * std::ssize(v.changed);
  v.changed.clear();
  if (spare.count > 0) lu.solve(spare);
  for (const int p : spare.nonzeros()) v.rows[p].value += spare[p];
  return worst;
}

void Tableau::shift_cost(int k, double amount) {
  cost[k] += amount;
  v.d[k] += amount;
  costs_shifted_ = true;
}

void Tableau::unshift_costs() {
  if (costs_shifted_) cost = lp.cost;
  costs_shifted_ = false;
}

void Tableau::compute_row() {
  work += by_row_.multiply(lp.a, rho, row, false);
  int count = row.count;
  for (const int i : rho.nonzeros()) {
    row.index[count] = lp.n + i;
    row.value[count] = -rho[i];
    count += v.state[lp.n + i] != State::free;
  }
  row.count = count;
}

void Tableau::compute_column(int k) {
  column.clear();
  add_column(k, 1, column);
  lu.solve_entering(column);
}

// Row i of the new inverse is ρ_i − (α_i/α_p) ρ_p, and ρ_iᵀρ_p is entry i of B⁻¹ρ_p (Forrest, Goldfarb).
void Tableau::update_weights_and_values(int position, double step) {
  if (edge_weights == EdgeWeights::none) {
    for (const int p : column.nonzeros()) v.rows[p].value -= step * column[p];
    return;
  }
  const double inverse = 1 / column[position];
  const double weight = rho.squared_norm() * inverse * inverse;
  if (edge_weights == EdgeWeights::devex) {
    for (const int p : column.nonzeros()) {
      v.rows[p].value -= step * column[p];
      v.rows[p].weight = std::max(v.rows[p].weight, column[p] * column[p] * weight);
    }
    v.rows[position].weight = std::max(1e-4, weight);
    return;
  }
  work += lu.take_work();
  spare.assign(rho);
  lu.solve(spare);
  const std::int64_t solve_work = lu.take_work();
  work += solve_work;
  steepest_edge_work += solve_work;
  for (const int p : column.nonzeros()) {
    BasicValue& basic = v.rows[p];
    const double alpha = column[p];
    basic.value -= step * alpha;
    basic.weight = std::max(1e-4, basic.weight + alpha * (alpha * weight - 2 * inverse * spare[p]));
  }
  v.rows[position].weight = std::max(1e-4, weight);
}

void Tableau::pivot(int position, int entering, double step, State leaving_state) {
  const double alpha = column[position];
  const int leaving = v.basic[position];
  update_weights_and_values(position, step);

  const double dual_step = v.d[entering] / alpha;
  if (dual_step != 0) {
    double* const d = v.d.data();
    for (int t = 0, end = row.count; t < end; ++t) d[row.index[t]] -= dual_step * row.value[t];
  }
  v.d[entering] = 0;
  v.d[leaving] = -dual_step;

  v.rows[position].value = v.x[entering] + step;
  v.basic[position] = entering;
  v.position[entering] = position;
  v.position[leaving] = -1;
  v.state[entering] = State::free;
  if (entering < lp.n) by_row_.set_active(lp.a, entering, false);
  set_state(leaving, v.lower[leaving] == v.upper[leaving] ? State::equal : leaving_state);
  load_bounds(position);

  spoilt_ = !lu.replace(position, alpha);
  v.suspicion += (spoilt_ ? 100 : 1) + 1e-3 * std::abs(step) + 1e-2 / std::abs(alpha);
  ++iterations;
  ++factor_changes;
  work += 150 + 4 * (column.count + rho.count) + row.count + lu.take_work();
}

}  // namespace bw::lp
