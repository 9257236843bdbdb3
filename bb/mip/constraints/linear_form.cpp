#include "bb/mip/constraints/linear_form.hpp"

#include <algorithm>

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {

bool LinearForm::add_up_to_one(std::span<const int> variables) {
  const SparseMatrix& a = problem_.a;
  if (row_lengths_.empty()) {
    row_lengths_.resize(problem_.rows());
    for (const int i : a.index) ++row_lengths_[i];
  }
  const auto is_sum = [&](int i) {
    const double side = problem_.upper[problem_.variables() + i];
    const auto has_entry = [&](int j) {
      const std::span<const int> rows = a.indices(index(j));
      const auto place = std::ranges::find(rows, i);
      return place != rows.end() && a.values(index(j))[place - rows.begin()] == side;
    };
    return row_lengths_[i] == std::ssize(variables) && problem_.lower[problem_.variables() + i] == side &&
           std::ranges::all_of(variables, has_entry);
  };
  return std::ranges::any_of(a.indices(index(variables.front())), is_sum);
}

void LinearForm::add_row(std::span<const int> variables, std::span<const double> coefficients, double limit) {
  const int row = problem_.rows() + static_cast<int>(limits_.size());
  for (std::size_t k = 0; k < variables.size(); ++k)
    entries_.push_back({row, index(variables[k]), coefficients[k]});
  limits_.push_back(limit);
}

void LinearForm::apply_to(Problem& problem) const {
  for (const int j : new_integers_) {
    problem.integer[j] = 1;
    problem.lower[j] = std::ceil(problem.lower[j] - negligible) + 0.0;
    problem.upper[j] = std::floor(problem.upper[j] + negligible);
  }
  if (limits_.empty()) return;
  std::vector<Triplet> entries = entries_;
  for (int j = 0; j < problem.variables(); ++j) {
    for (int k = problem.a.start[j]; k < problem.a.start[j + 1]; ++k)
      entries.push_back({problem.a.index[k], j, problem.a.value[k]});
  }
  const int rows = problem.rows() + static_cast<int>(limits_.size());
  problem.a = SparseMatrix::from_triplets(rows, problem.variables(), entries);
  problem.lower.resize(problem.variables() + rows, -infinity);
  problem.upper.insert(problem.upper.end(), limits_.begin(), limits_.end());
}

}  // namespace bw::mip
