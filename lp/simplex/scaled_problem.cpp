#include "lp/simplex/scaled_problem.hpp"

#include <algorithm>
#include <cmath>

namespace bw::lp {
namespace {

double nearest_power_of_two(double value, int widest = 30) {
  return std::ldexp(1.0, std::clamp(std::ilogb(value * std::sqrt(2.0)), -widest, widest));
}

struct Extent {
  double smallest = infinity;
  double largest = 0;
  double squares = 0;

  void include(double value) {
    if (value == 0) return;
    squares += value * value;
    smallest = std::min(smallest, std::abs(value));
    largest = std::max(largest, std::abs(value));
  }
  // A stray tiny entry must not inflate the rest.
  double middle() const { return largest == 0 ? 1 : std::sqrt(std::max(smallest, 1e-8 * largest) * largest); }
  double norm() const { return squares == 0 ? 1 : std::sqrt(squares); }
  double top() const { return largest == 0 ? 1 : largest; }
};

}  // namespace

ScaledProblem::ScaledProblem(const Problem& problem, const Settings& settings)
    : n(problem.variables()),
      m(problem.rows()),
      a(problem.a),
      offset(problem.offset),
      scale(n + m, 1),
      cost(n + m),
      settings(settings) {
  if (settings.scaling) choose_scales();
  for (int j = 0; j < n; ++j) {
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) a.value[k] *= scale[j] / scale[n + a.index[k]];
    cost[j] = problem.cost[j] * scale[j];
  }
  choose_cost_scale();
}

// Geometric means bring widely spread entries together. Then rows get unit length, which suits the
// steepest-edge norms, and each column's largest entry becomes about 1.
void ScaledProblem::choose_scales() {
  Extent all;
  for (const double value : a.value) all.include(value);
  if (all.smallest >= 0.2 && all.largest <= 5) return;

  const int passes = all.largest > (settings.cautious_scaling ? 1e4 : 1e10) * all.smallest ? 4 : 0;
  std::vector<Extent> rows;
  for (int pass = 0; pass <= passes; ++pass) {
    rows.assign(m, {});
    for (int j = 0; j < n; ++j) {
      for (int k = a.start[j]; k < a.start[j + 1]; ++k) rows[a.index[k]].include(a.value[k] * scale[j]);
    }
    for (int i = 0; i < m; ++i) scale[n + i] = pass < passes ? rows[i].middle() : rows[i].norm();
    for (int j = 0; j < n; ++j) {
      Extent column;
      for (int k = a.start[j]; k < a.start[j + 1]; ++k) column.include(a.value[k] / scale[n + a.index[k]]);
      scale[j] = 1 / (pass < passes ? column.middle() : column.top());
    }
  }
  for (double& factor : scale) factor = nearest_power_of_two(factor);
}

// Small costs would drown in the tolerance, and huge ones would drown it in their rounding errors. Where both
// occur, the huge ones are mostly penalties that stay out of the basis, so the small ones decide.
void ScaledProblem::choose_cost_scale() {
  Extent costs;
  for (const double value : cost) costs.include(value);
  if (costs.largest > 0 && settings.scaling) {
    constexpr double most_scaled_cost = 1e5;
    constexpr double least_scaled_cost = 1e-4;
    const double for_largest = std::clamp(costs.largest, 1.0, most_scaled_cost) / costs.largest;
    const double for_smallest = std::min(1.0, least_scaled_cost / costs.smallest);
    const double factor = nearest_power_of_two(std::max(for_largest, for_smallest), 200);
    for (double& value : cost) value *= factor;
    cost_scale *= factor;
  }
  set_tolerances();
}

void ScaledProblem::set_tolerances() {
  primal_tolerance.resize(size());
  dual_tolerance.resize(size());
  for (int k = 0; k < size(); ++k) {
    primal_tolerance[k] = settings.feasibility_tolerance * std::clamp(1 / scale[k], 1e-3, 1.0);
    dual_tolerance[k] = settings.optimality_tolerance * std::clamp(scale[k] * cost_scale, 1e-2, 1.0);
  }
}

void ScaledProblem::add_rows(const SparseMatrix& by_row) {
  std::vector<int> added(n + 1);
  for (int r = 0; r < by_row.columns(); ++r) {
    Extent row;
    for (int k = by_row.start[r]; k < by_row.start[r + 1]; ++k) {
      row.include(by_row.value[k] * scale[by_row.index[k]]);
      ++added[by_row.index[k]];
    }
    scale.push_back(settings.scaling ? nearest_power_of_two(row.top()) : 1);
  }
  // Move the columns apart from the back; `added` becomes each one's first free place.
  int shift = by_row.nonzeros();
  a.index.resize(a.nonzeros() + shift);
  a.value.resize(a.index.size());
  for (int j = n - 1; j >= 0; --j) {
    const int end = a.start[j + 1];
    a.start[j + 1] += shift;
    shift -= added[j];
    added[j] = end + shift;
    for (int k = end - 1; k >= a.start[j] && shift > 0; --k) {
      a.index[k + shift] = a.index[k];
      a.value[k + shift] = a.value[k];
    }
  }
  for (int r = 0; r < by_row.columns(); ++r, ++m) {
    for (int k = by_row.start[r]; k < by_row.start[r + 1]; ++k) {
      const int j = by_row.index[k];
      a.index[added[j]] = m;
      a.value[added[j]++] = by_row.value[k] * scale[j] / scale[n + m];
    }
  }
  a.rows = m;
  cost.resize(size());
  set_tolerances();
}

void ScaledProblem::remove_rows(std::span<const std::uint8_t> remove) {
  std::vector<int> new_row(m);
  m = 0;
  for (std::size_t i = 0; i < new_row.size(); ++i) new_row[i] = remove[i] ? -1 : m++;
  int kept = 0;
  for (int j = 0, k = 0; j < n; ++j) {
    for (; k < a.start[j + 1]; ++k) {
      if (new_row[a.index[k]] < 0) continue;
      a.index[kept] = new_row[a.index[k]];
      a.value[kept++] = a.value[k];
    }
    a.start[j + 1] = kept;
  }
  a.index.resize(kept);
  a.value.resize(kept);
  a.rows = m;
  erase_rows(scale, n, remove);
  cost.resize(size());
  set_tolerances();
}

}  // namespace bw::lp
