#include "qp/basics/scaled_problem.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics.hpp"

namespace bw::qp {
namespace {

double power_of_two(double exponent) {
  return std::ldexp(1.0, static_cast<int>(std::lround(std::clamp(exponent, -200.0, 200.0))));
}

// Exponents that bring the entries of A near 1 in the least-squares sense of Curtis and Reid. Entries
// far below the largest of their row say nothing about units, and count as if they were larger.
std::vector<double> column_exponents(const SparseMatrix& a) {
  std::vector<double> row_largest(a.rows);
  std::vector<int> row_length(a.rows);
  for (int e = 0; e < a.nonzeros(); ++e) {
    row_largest[a.index[e]] = std::max(row_largest[a.index[e]], std::abs(a.value[e]));
    ++row_length[a.index[e]];
  }
  std::vector<float> logarithm(a.nonzeros());
  for (int e = 0; e < a.nonzeros(); ++e)
    logarithm[e] = std::ilogb(std::max({std::abs(a.value[e]), 1e-7 * row_largest[a.index[e]], 1e-300}));

  std::vector<double> column(a.columns());
  std::vector<double> row(a.rows);
  for (int pass = 0; pass < 6; ++pass) {
    std::ranges::fill(row, 0);
    for (int j = 0; j < a.columns(); ++j) {
      for (int e = a.start[j]; e < a.start[j + 1]; ++e) row[a.index[e]] += logarithm[e] + column[j];
    }
    for (int i = 0; i < a.rows; ++i) row[i] /= std::max(1, row_length[i]);
    for (int j = 0; j < a.columns(); ++j) {
      double sum = 0;
      for (int e = a.start[j]; e < a.start[j + 1]; ++e) sum += row[a.index[e]] - logarithm[e];
      column[j] = std::clamp(sum / (a.length(j) + 0.25), -12.0, 12.0);
    }
  }
  return column;
}

// Curvature is judged beside the largest, so variables in very different units would make a definite Hessian
// look singular. Then its diagonal sets the units of the curved variables, about their geometric mean.
void level_curvature(const SparseMatrix& hessian, std::vector<double>& exponents) {
  constexpr double widest_spread = 13;  // In the exponents of the units: 10⁸ between diagonal entries.
  std::vector<std::pair<int, double>> sizes;
  double total = 0;
  for (int j = 0; j < hessian.columns(); ++j) {
    for (int e = hessian.start[j]; e < hessian.start[j + 1]; ++e) {
      if (hessian.index[e] != j || hessian.value[e] == 0) continue;
      sizes.emplace_back(j, 0.5 * std::ilogb(hessian.value[e]) + exponents[j]);
      total += sizes.back().second;
    }
  }
  if (sizes.empty()) return;
  const auto [least, most] = std::ranges::minmax(sizes, {}, &std::pair<int, double>::second);
  if (most.second - least.second <= widest_spread) return;
  const double mean = total / static_cast<double>(sizes.size());
  for (const auto& [j, size] : sizes) exponents[j] -= size - mean;
}

}  // namespace

void Direction::clear() {
  std::ranges::fill(x, 0);
  count = 0;
}

void Direction::find_support() {
  count = 0;
  for (int j = 0; j < static_cast<int>(x.size()); ++j) {
    support[count] = j;
    count += x[j] != 0;
  }
}

ScaledProblem::ScaledProblem(const Problem& problem, HessianProduct product, bool levels_curvature)
    : n(problem.variables()),
      m(problem.rows()),
      width(kernels::padded(std::max(n, 1))),
      size(kernels::padded(width + m)),
      scale(size, 1),
      multiplier_scale(size, 1),
      cost(width),
      columns(problem.a),
      inverse_norm(size, 1),
      curvature(width),
      product_(std::move(product)) {
  columns.start.resize(n + 1, columns.nonzeros());
  if (!product_ && problem.is_quadratic()) hessian = problem.hessian;
  hessian.start.resize(n + 1, hessian.nonzeros());
  choose_scales(problem, levels_curvature);
  offset = objective_scale * problem.offset;
  for (int j = 0; j < n; ++j) {
    cost[j] = objective_scale * scale[j] * problem.cost[j];
    for (int e = columns.start[j]; e < columns.start[j + 1]; ++e)
      columns.value[e] *= scale[j] / scale[width + columns.index[e]];
    for (int e = hessian.start[j]; e < hessian.start[j + 1]; ++e)
      hessian.value[e] *= objective_scale * scale[j] * scale[hessian.index[e]];
  }
  for (int k = 0; k < size; ++k) multiplier_scale[k] = 1 / (scale[k] * objective_scale);
  store_rows();
  store_hessian();
  if (product_) estimate_curvature();
  pass_work =
      40 + size / 2 + static_cast<std::int64_t>(dense_rows_.size() / 8) + sparse_columns_.nonzeros() / 2;
}

void ScaledProblem::choose_scales(const Problem& problem, bool levels_curvature) {
  std::vector<double> exponents = column_exponents(columns);
  if (levels_curvature) level_curvature(hessian, exponents);
  std::vector<double> row_largest(m);
  double objective_size = 0;
  for (int j = 0; j < n; ++j) {
    scale[j] = power_of_two(exponents[j]);
    for (int e = columns.start[j]; e < columns.start[j + 1]; ++e) {
      double& largest = row_largest[columns.index[e]];
      largest = std::max(largest, std::abs(columns.value[e]) * scale[j]);
    }
    objective_size = std::max(objective_size, std::abs(problem.cost[j]));
  }
  for (int i = 0; i < m; ++i) {
    if (row_largest[i] > 0) scale[width + i] = power_of_two(std::ilogb(row_largest[i]));
  }
  // A small objective is scaled up, lest the optimality tolerance accept any point. A large one is
  // left alone: its small terms still count.
  for (const double entry : hessian.value) objective_size = std::max(objective_size, std::abs(entry));
  if (!product_ && objective_size > 0 && objective_size < 1)
    objective_scale = power_of_two(-std::ilogb(objective_size));
}

void ScaledProblem::store_rows() {
  rows = columns.transposed();
  dense_slot_.assign(m, -1);
  for (int i = 0; i < m; ++i) {
    double squares = 0;
    for (const double entry : rows.values(i)) squares += entry * entry;
    if (squares > 0) inverse_norm[width + i] = 1 / std::sqrt(squares);
    if (rows.length(i) < std::max(6, width / 5)) continue;
    dense_slot_[i] = static_cast<int>(dense_index_.size());
    dense_slots_.push_back(dense_slot_[i]);
    dense_index_.push_back(width + i);
  }
  dense_rows_.resize(dense_index_.size() * width);
  for (int j = 0; j < n; ++j) {
    for (int e = columns.start[j]; e < columns.start[j + 1]; ++e) {
      const int slot = dense_slot_[columns.index[e]];
      if (slot >= 0) {
        dense_rows_[static_cast<std::size_t>(slot) * width + j] = columns.value[e];
      } else {
        sparse_columns_.index.push_back(width + columns.index[e]);
        sparse_columns_.value.push_back(columns.value[e]);
      }
    }
    sparse_columns_.start.push_back(static_cast<int>(sparse_columns_.index.size()));
  }
}

void ScaledProblem::store_hessian() {
  double curved = 0;
  for (int j = 0; j < n; ++j) {
    // The diagonal bounds a semidefinite matrix in a way that does not depend on the scaling.
    double diagonal = 0;
    for (int e = hessian.start[j]; e < hessian.start[j + 1]; ++e) {
      curvature[j] = std::max(curvature[j], std::abs(hessian.value[e]));
      if (hessian.index[e] == j) diagonal = hessian.value[e];
    }
    largest_curvature = std::max(largest_curvature, curvature[j]);
    if (diagonal > 0) curvature[j] = std::max(diagonal, 1e-3 * curvature[j]);
    if (curvature[j] == 0) continue;
    ++curved;
    curved_width_ = kernels::padded(j + 1);
  }
  const double entries = hessian.nonzeros();
  if (entries == 0 || curved * curved_width_ > 10 * entries || 1.0 * n * width > 100 * entries) return;
  dense_hessian_.resize(static_cast<std::size_t>(n) * width);
  for (int j = 0; j < n; ++j)
    hessian.add_column_to(j, 1,
                          std::span(dense_hessian_).subspan(static_cast<std::size_t>(j) * width, width));
}

// Products with random signs show the size of each column of a Hessian that has no entries to read.
void ScaledProblem::estimate_curvature() {
  argument_.resize(width);
  Direction probe(width);
  Packing packing(width);
  Random random;
  for (int trial = 0; trial < 2; ++trial) {
    for (int j = 0; j < n; ++j) probe.x[j] = random.uniform(0.5, 1) * (random.below(2) == 0 ? 1 : -1);
    multiply_hessian(probe, packing);
    for (int j = 0; j < n; ++j) curvature[j] = std::max(curvature[j], std::abs(probe.hx[j]));
  }
  largest_curvature = simd.largest_magnitude(curvature.data(), width);
}

void ScaledProblem::multiply_hessian(Direction& direction, Packing& packing) const {
  std::ranges::fill(direction.hx, 0);
  if (product_) {
    simd.multiply(direction.x.data(), scale.data(), argument_.data(), n);
    if (!product_(std::span(argument_).first(n), std::span(direction.hx).first(n))) throw StopRequest{};
    simd.multiply(direction.hx.data(), scale.data(), direction.hx.data(), n);
  } else if (!dense_hessian_.empty()) {
    std::size_t count = 0;
    for (const int j : direction.nonzeros()) {
      packing.index[count] = j;
      packing.weight[count] = direction.x[j];
      count += direction.x[j] * curvature[j] != 0;
    }
    simd.combine(dense_hessian_.data(), {{packing.index.data(), count}, width, curved_width_},
                 packing.weight.data(), direction.hx.data());
  } else if (is_quadratic()) {
    for (const int j : direction.nonzeros()) hessian.add_column_to(j, direction.x[j], direction.hx);
  }
}

double ScaledProblem::dot(int k, const double* x) const {
  if (!is_row(k)) return x[k];
  if (const double* row = dense_row(k)) return simd.dot(row, x, width);
  return rows.dot(k - width, {x, x + width});
}

void ScaledProblem::add_normal(int k, double factor, double* out) const {
  if (!is_row(k)) {
    out[k] += factor;
  } else if (const double* row = dense_row(k)) {
    simd.add_scaled(factor, row, out, width);
  } else {
    rows.add_column_to(k - width, factor, {out, out + width});
  }
}

void ScaledProblem::subtract_rows(std::span<const int> which, double* vector, Packing& packing) const {
  std::size_t count = 0;
  for (const int k : which) {
    if (vector[k] == 0) continue;
    const int slot = dense_slot_[k - width];
    if (slot < 0) {
      rows.add_column_to(k - width, -vector[k], {vector, vector + width});
    } else {
      packing.index[count] = slot;
      packing.weight[count++] = -vector[k];
    }
  }
  if (count > 0)
    simd.combine(dense_rows_.data(), {{packing.index.data(), count}, width, width}, packing.weight.data(),
                 vector);
}

void ScaledProblem::add_to_sparse_rows(const Direction& direction, double step, double* values) const {
  if (sparse_columns_.nonzeros() == 0) return;
  for (const int j : direction.nonzeros())
    sparse_columns_.add_column_to(j, step * direction.x[j], {values, values + size});
}

void ScaledProblem::compute_dense_rows(const double* x, double* values, Packing& packing) const {
  if (dense_slots_.empty()) return;
  simd.dots(dense_rows_.data(), {dense_slots_, width, width}, x, packing.weight.data());
  for (const int slot : dense_slots_) values[dense_index_[slot]] = packing.weight[slot];
}

}  // namespace bw::qp
