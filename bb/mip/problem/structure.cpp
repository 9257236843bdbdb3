#include "bb/mip/problem/structure.hpp"

#include <algorithm>

#include "bb/mip/basics/bound_change.hpp"

namespace bw::mip {
namespace {

// A variable with no bounds that no row can give it either, as each of its rows has another such.
std::vector<std::uint8_t> unboundable_variables(const Problem& problem) {
  const int n = problem.variables();
  const auto is_free = [&](int j) {
    return !problem.integer[j] && problem.lower[j] == -infinity && problem.upper[j] == infinity;
  };
  std::vector<int> free_in_row(problem.rows());
  for (int j = 0; j < n; ++j) {
    if (!is_free(j)) continue;
    for (const int i : problem.a.indices(j)) ++free_in_row[i];
  }
  std::vector<std::uint8_t> result(n);
  for (int j = 0; j < n; ++j) {
    result[j] =
        is_free(j) && std::ranges::all_of(problem.a.indices(j), [&](int i) { return free_in_row[i] > 1; });
  }
  return result;
}

PropagationRows make_propagation_rows(const Problem& problem, const SparseMatrix& by_row, bool with_objective,
                                      std::span<const CutPointer> implied) {
  const int n = problem.variables();
  PropagationRows result;
  SparseMatrix sides{.rows = 2 * n};
  result.rows.rows = n;
  std::size_t most_entries = n;
  for (int i = 0; i < problem.rows(); ++i) {
    const int finite_sides =
        (problem.lower[n + i] > -infinity ? 1 : 0) + (problem.upper[n + i] < infinity ? 1 : 0);
    most_entries += static_cast<std::size_t>(finite_sides) * by_row.length(i);
  }
  result.rows.reserve(problem.rows(), most_entries);
  sides.index.reserve(most_entries);
  const auto add = [&](std::span<const int> indices, std::span<const double> values, double sign,
                       double limit) {
    for (std::size_t k = 0; k < indices.size(); ++k) {
      result.rows.index.push_back(indices[k]);
      result.rows.value.push_back(sign * values[k]);
      sides.index.push_back(Side::least(indices[k], sign * values[k]).index());
    }
    result.rows.start.push_back(static_cast<int>(result.rows.index.size()));
    result.limit.push_back(limit);
  };

  const std::vector<std::uint8_t> unboundable = unboundable_variables(problem);
  for (int i = 0; i < problem.rows(); ++i) {
    if (std::ranges::any_of(by_row.indices(i), [&](int j) { return unboundable[j]; })) continue;
    if (problem.upper[n + i] < infinity) add(by_row.indices(i), by_row.values(i), 1, problem.upper[n + i]);
    if (problem.lower[n + i] > -infinity) add(by_row.indices(i), by_row.values(i), -1, -problem.lower[n + i]);
  }
  for (const CutPointer& row : implied) add(row->index, row->value, 1, row->limit);
  if (with_objective) {
    std::vector<int> indices;
    std::vector<double> values;
    for (int j = 0; j < n; ++j) {
      if (problem.cost[j] == 0) continue;
      indices.push_back(j);
      values.push_back(problem.cost[j]);
    }
    result.objective = result.rows.columns();
    add(indices, values, 1, infinity);
  }
  sides.start = result.rows.start;
  sides.value = std::move(result.rows.value);  // Lent, to save a copy.
  result.by_side = sides.transposed();
  result.rows.value = std::move(sides.value);
  return result;
}

}  // namespace

Structure::Structure(const Problem& problem, bool linear_objective, std::span<const CutPointer> implied)
    : problem(problem),
      linear_objective(linear_objective),
      by_row(problem.a.transposed()),
      down_locks(problem.variables()),
      up_locks(problem.variables()),
      propagation(make_propagation_rows(problem, by_row, linear_objective, implied)),
      residues(find_residues(problem, by_row)) {
  const int n = problem.variables();
  for (int j = 0; j < n; ++j) {
    if (problem.integer[j]) integers.push_back(j);
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k) {
      const bool positive = problem.a.value[k] > 0;
      if (problem.upper[n + problem.a.index[k]] < infinity) ++(positive ? up_locks : down_locks)[j];
      if (problem.lower[n + problem.a.index[k]] > -infinity) ++(positive ? down_locks : up_locks)[j];
    }
  }
}

}  // namespace bw::mip
