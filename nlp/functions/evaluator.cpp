#include "nlp/functions/evaluator.hpp"

#include <algorithm>
#include <cmath>

namespace bw::nlp {
namespace {

// A matrix of zeros with an entry at each of these places, whose values must be positive.
SparseMatrix zeros_at(int rows, int columns, std::span<const Triplet> places) {
  SparseMatrix matrix = SparseMatrix::from_triplets(rows, columns, places);
  std::ranges::fill(matrix.value, 0);
  return matrix;
}

int place(const SparseMatrix& matrix, int row, int column) {
  const std::span<const int> rows = matrix.indices(column);
  return matrix.start[column] + static_cast<int>(std::ranges::lower_bound(rows, row) - rows.begin());
}

}  // namespace

Layout::Layout(Program source) : program(std::move(source)) {
  const int n = program.variables();
  const int m = program.rows();
  const SparseMatrix& a = program.linear.a;
  is_nonlinear.resize(n + m);
  for (const int j : program.objective_variables) is_nonlinear[j] = 1;
  for (const auto& [i, j] : program.jacobian_pattern) is_nonlinear[j] = is_nonlinear[n + i] = 1;
  for (int k = 0; k < n + m; ++k) {
    if (is_nonlinear[k] != 0) k < n ? nonlinear_variables.push_back(k) : nonlinear_rows.push_back(k - n);
  }
  has_objective = !program.objective_variables.empty() || std::ranges::count(program.linear.cost, 0.0) < n;

  std::vector<Triplet> places;
  for (int j = 0; j < n; ++j) {
    for (const int i : a.indices(j)) places.push_back({i, j, 1});
  }
  for (const auto& [i, j] : program.jacobian_pattern) places.push_back({i, j, 1});
  jacobian = zeros_at(m, n, places);
  for (int j = 0; j < n; ++j) {
    for (int k = a.start[j]; k < a.start[j + 1]; ++k)
      jacobian.value[place(jacobian, a.index[k], j)] = a.value[k];
  }
  for (const auto& [i, j] : program.jacobian_pattern) jacobian_places.push_back(place(jacobian, i, j));

  places.clear();
  for (int j = 0; j < n; ++j) places.push_back({j, j, 1});
  for (const auto& [i, j] : program.hessian_pattern) places.insert(places.end(), {{i, j, 1}, {j, i, 1}});
  hessian = zeros_at(n, n, places);
  for (const auto& [i, j] : program.hessian_pattern)
    hessian_places.emplace_back(place(hessian, i, j), place(hessian, j, i));
}

Evaluator::Evaluator(std::shared_ptr<const Layout> layout)
    : layout_(std::move(layout)), functions_(layout_->program.functions->clone()) {
  values_.rows.resize(layout_->program.rows());
  values_.gradient.resize(layout_->program.variables());
  values_.jacobian.resize(layout_->jacobian_places.size());
}

Evaluator::Evaluator(const Evaluator& other)
    : layout_(other.layout_), functions_(other.functions_->clone()), values_(other.values_) {}

bool Evaluator::evaluate(Point& point, Derivatives wanted, const Limits& limits,
                         std::span<const double> lower, std::span<const double> upper) {
  const Program& program = layout_->program;
  const SparseMatrix& a = program.linear.a;
  ++evaluations_;
  functions_->evaluate(point.x, wanted, limits, values_);

  point.objective = program.linear.objective(point.x) + program.sign * values_.objective;
  point.rows.assign(program.rows(), 0);
  point.sizes.assign(program.rows(), 1);
  const auto add = [&](int i, double term) {
    point.rows[i] += term;
    point.sizes[i] = std::max(point.sizes[i], std::abs(term));
  };
  for (int j = 0; j < program.variables(); ++j) {
    for (int k = a.start[j]; k < a.start[j + 1]; ++k) add(a.index[k], a.value[k] * point.x[j]);
  }
  for (const int i : layout_->nonlinear_rows) add(i, values_.rows[i]);
  bool defined = std::isfinite(point.objective) &&
                 std::ranges::all_of(point.rows, [](double value) { return std::isfinite(value); });
  if (!defined || wanted == Derivatives::none) return defined;

  const auto usable = [&](double derivative, int j) {
    if (std::isfinite(derivative)) return derivative;
    defined = defined && !lower.empty() && lower[j] == upper[j];
    return 0.0;
  };
  point.gradient = program.linear.cost;
  for (const int j : program.objective_variables)
    point.gradient[j] += program.sign * usable(values_.gradient[j], j);
  point.jacobian = layout_->jacobian;
  for (std::size_t k = 0; k < values_.jacobian.size(); ++k) {
    point.jacobian.value[layout_->jacobian_places[k]] +=
        usable(values_.jacobian[k], program.jacobian_pattern[k].column);
  }
  return defined;
}

void Evaluator::hessian(const Point& point, std::span<const double> row_multipliers, SparseMatrix& hessian) {
  weights_.assign(row_multipliers.size(), 0);
  for (const int i : layout_->nonlinear_rows) weights_[i] = -row_multipliers[i];
  entries_.resize(layout_->hessian_places.size());
  functions_->hessian(point.x, layout_->program.sign, weights_, entries_);
  hessian = layout_->hessian;
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    const auto [one, other] = layout_->hessian_places[k];
    hessian.value[one] = hessian.value[other] = std::isfinite(entries_[k]) ? entries_[k] : 0;
  }
}

}  // namespace bw::nlp
