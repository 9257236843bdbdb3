#include "bb/mip/problem/saved_checks.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace bw::mip {
namespace {

bool all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool is_sparse_vector(std::span<const int> index, std::span<const double> value, int size) {
  std::vector<int> sorted(index.begin(), index.end());
  std::ranges::sort(sorted);
  return index.size() == value.size() && all_finite(value) &&
         std::ranges::adjacent_find(sorted) == sorted.end() &&
         (sorted.empty() || (sorted.front() >= 0 && sorted.back() < size));
}

bool is_matrix(const SparseMatrix& matrix) {
  if (matrix.rows < 0 || matrix.start.empty() || matrix.start[0] != 0 ||
      !std::ranges::is_sorted(matrix.start) || matrix.nonzeros() != std::ssize(matrix.index) ||
      matrix.index.size() != matrix.value.size()) {
    return false;
  }
  for (int j = 0; j < matrix.columns(); ++j) {
    if (!is_sparse_vector(matrix.indices(j), matrix.values(j), matrix.rows)) return false;
  }
  return true;
}

void check_problem(const Problem& problem) {
  const int n = problem.variables();
  require_saved(is_matrix(problem.a) && problem.a.columns() == n, "matrix");
  const SparseMatrix& hessian = problem.hessian;
  require_saved(
      is_matrix(hessian) && (!problem.is_quadratic() || (hessian.rows == n && hessian.columns() == n)),
      "Hessian");
  require_saved(all_finite(problem.cost) && std::isfinite(problem.offset), "objective");
  require_saved(std::ssize(problem.integer) == n, "integrality");
  const auto size = std::int64_t{n} + problem.rows();
  require_saved(std::ssize(problem.lower) == size && std::ssize(problem.upper) == size, "number of bounds");
  for (std::int64_t k = 0; k < size; ++k)
    require_saved(problem.lower[k] < infinity && problem.upper[k] > -infinity, "bound");
}

}  // namespace

void require_saved(bool holds, std::string_view part) {
  if (!holds) throw Error(fmt::format("the saved {} is impossible", part));
}

void check_saved_point(std::span<const double> point, const MipTask& task) {
  require_saved(std::ssize(point) == task.problem.variables() && all_finite(point), "solution");
}

void check_saved_cut(const Cut& cut, int variables) {
  require_saved(is_sparse_vector(cut.index, cut.value, variables) && std::isfinite(cut.limit) &&
                    cut.scope <= Scope::node,
                "cut");
}

void check_saved_change(const BoundChange& change, int variables) {
  require_saved(change.side.exists() && change.variable() < variables && std::isfinite(change.value),
                "bound");
}

void check_saved_model(const TreeModel& model) {
  check_problem(model.problem);
  const int n = model.problem.variables();
  for (const CutPointer& cut : model.cuts) check_saved_cut(*cut, n);
  const bool known = std::ranges::all_of(model.states, [](State state) { return state <= State::above; });
  require_saved(model.states.empty() ||
                    (known && model.states.size() == model.problem.lower.size() + model.cuts.size()),
                "working set");
  require_saved(!std::isnan(model.bound), "root bound");
}

}  // namespace bw::mip
