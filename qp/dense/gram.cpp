#include "qp/dense/gram.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/numerics.hpp"

namespace bw::qp {
namespace {

// Gauss-Jordan elimination in place, which leaves minus the inverse. False at a small pivot.
bool sweep_all(const ScaledProblem& problem, const kernels::Rows& all, Vector& matrix) {
  Vector column(problem.width);
  for (const int j : all.index) {
    double* row = &matrix[j * all.stride];
    const double pivot = row[j];
    if (!(pivot > 1e-7 * problem.curvature[j])) return false;
    std::copy_n(row, problem.width, column.begin());
    problem.simd.rank_one(matrix.data(), all, -1 / pivot, column.data(), column.data());
    for (const int i : all.index) row[i] = matrix[i * all.stride + j] = column[i] / pivot;
    row[j] = -1 / pivot;
  }
  return true;
}

// Whether H·(H⁻¹b) returns to b, for a b without structure.
bool is_accurate(const ScaledProblem& problem, const kernels::Rows& all, const Vector& inverse,
                 double tolerance) {
  Random random;
  Vector probe(problem.width);
  for (const int j : all.index) probe[j] = random.uniform(-1, 1) * std::sqrt(problem.curvature[j]);
  Direction solution(problem.width);
  Packing packing(problem.size);
  problem.simd.combine(inverse.data(), all, probe.data(), solution.x.data());
  solution.find_support();
  problem.multiply_hessian(solution, packing);
  return std::ranges::all_of(all.index, [&](int j) {
    return std::abs(solution.hx[j] - probe[j]) <= tolerance * std::sqrt(problem.curvature[j]);
  });
}

// The second Newton step removes the errors of the inverse.
Vector unconstrained_minimum(const ScaledProblem& problem, const kernels::Rows& all, const Vector& inverse) {
  Direction point(problem.width);
  Packing packing(problem.size);
  for (int step = 0; step < 2; ++step) {
    point.find_support();
    problem.multiply_hessian(point, packing);
    for (const int j : all.index) point.hx[j] = -(point.hx[j] + problem.cost[j]);
    problem.simd.combine(inverse.data(), all, point.hx.data(), point.x.data());
  }
  point.x.resize(problem.size);
  return point.x;
}

}  // namespace

std::shared_ptr<const InverseHessian> InverseHessian::make(const ScaledProblem& problem, double tolerance) {
  std::vector<int> variables(problem.n);
  std::iota(variables.begin(), variables.end(), 0);
  if (problem.n == 0 || std::ranges::any_of(variables, [&](int j) { return problem.curvature[j] == 0; }))
    return {};
  const kernels::Rows all{variables, problem.width, problem.width};
  auto result = std::make_shared<InverseHessian>();
  Vector& inverse = result->entries;
  inverse.resize(problem.n * all.stride);
  for (const int j : variables)
    problem.hessian.add_column_to(j, 1, std::span(inverse).subspan(j * all.stride));
  if (!sweep_all(problem, all, inverse)) return {};

  for (double& entry : inverse) entry = -entry;
  if (!is_accurate(problem, all, inverse, tolerance)) return {};
  result->origin = unconstrained_minimum(problem, all, inverse);
  Vector& origin = result->origin;
  for (int k = problem.width; k < problem.width + problem.m; ++k) origin[k] = problem.dot(k, origin.data());
  result->minimum =
      problem.offset + 0.5 * problem.simd.dot(problem.cost.data(), origin.data(), problem.width);
  return result;
}

Gram::Gram(const ScaledProblem& problem, std::shared_ptr<const InverseHessian> inverse)
    : problem_(problem),
      inverse_(std::move(inverse)),
      slot_(problem.size, -1),
      slots_(problem.size),
      scratch_(problem.width),
      packing_(problem.size) {
  rows_.reserve(static_cast<std::size_t>(problem.size) * problem.size);
}

const double* Gram::row(int k) {
  const std::size_t size = problem_.size;
  if (slot_[k] >= 0) return &rows_[slot_[k] * size];
  slot_[k] = static_cast<int>(rows_.size() / size);
  rows_.resize(rows_.size() + size);
  double* row = &rows_[slot_[k] * size];

  const double one = 1;
  const bool is_row = problem_.is_row(k);
  const int i = k - problem_.width;
  problem_.simd.combine(
      inverse_->entries.data(),
      {is_row ? problem_.rows.indices(i) : std::span<const int>(&k, 1), problem_.width, problem_.width},
      is_row ? problem_.rows.values(i).data() : &one, row);
  std::copy_n(row, problem_.width, scratch_.x.begin());
  scratch_.find_support();
  problem_.add_to_sparse_rows(scratch_, 1, row);
  problem_.compute_dense_rows(row, row, packing_);
  return row;
}

void Gram::evaluate(std::span<const int> constraints, const double* multipliers, Vector& out) {
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    if (slot_[constraints[i]] < 0) row(constraints[i]);
    slots_[i] = slot_[constraints[i]];
  }
  std::ranges::copy(inverse_->origin, out.begin());
  problem_.simd.combine(rows_.data(),
                        {std::span(slots_).first(constraints.size()), problem_.size, problem_.size},
                        multipliers, out.data());
}

}  // namespace bw::qp
