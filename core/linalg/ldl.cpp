#include "core/linalg/ldl.hpp"

#include <algorithm>
#include <cmath>

namespace bw::linalg {

Ldl::Ldl(const SparseMatrix& matrix, const Watch& watch, int expected_factorizations)
    : permuted_(matrix.columns()) {
  std::optional<Ordering> ordering = best_ordering(matrix, expected_factorizations, watch, work_);
  if (!ordering) return;
  std::optional<Supernodes> structure = Supernodes::of(matrix, *ordering, watch);
  if (!structure) return;
  ordering_ = std::move(*ordering);
  factors_.emplace(std::move(*structure));

  const std::vector<int>& order = ordering_.order;
  std::vector<int> place(order.size());
  for (int j = 0; j < matrix.columns(); ++j) place[order[j]] = j;
  for (int j = 0; j < matrix.columns(); ++j) {
    for (int e = matrix.start[order[j]]; e < matrix.start[order[j] + 1]; ++e) {
      if (place[matrix.index[e]] <= j) continue;
      lower_.index.push_back(place[matrix.index[e]]);
      origin_.push_back(e);
    }
    lower_.start.push_back(static_cast<int>(origin_.size()));
  }
  set_entries(matrix.value);
}

void Ldl::set_entries(std::span<const double> values) {
  lower_.value.resize(origin_.size());
  for (std::size_t e = 0; e < origin_.size(); ++e) lower_.value[e] = values[origin_[e]];
}

std::optional<int> Ldl::run(std::span<const double> diagonal, bool mend, const Watch& watch,
                            const Team& team) {
  if (!factors_) return std::nullopt;
  work_ += static_cast<std::int64_t>(ordering_.factorization_work());
  const auto assemble = [&](const PanelColumns& columns) {
    for (int j = columns.first; j < columns.end; ++j) {
      double* const column = columns.column(j);
      column[columns.place[j]] = diagonal[ordering_.order[j]];
      for (int e = lower_.start[j]; e < lower_.start[j + 1]; ++e)
        column[columns.place[lower_.index[e]]] += lower_.value[e];
    }
  };
  return factors_->factorize(std::cref(assemble), mend, team, watch);
}

std::optional<int> Ldl::factorize(std::span<const double> diagonal, const Watch& watch, const Team& team) {
  return run(diagonal, /*mend=*/true, watch, team);
}

std::optional<int> Ldl::count_positive_pivots(std::span<const double> diagonal, const Watch& watch,
                                              const Team& team) {
  if (!run(diagonal, /*mend=*/false, watch, team)) return std::nullopt;
  const std::span<const double> pivots = factors_->pivots();
  if (!std::ranges::all_of(pivots, [](double pivot) { return std::isnormal(pivot); })) return -1;
  return static_cast<int>(std::ranges::count_if(pivots, [](double pivot) { return pivot > 0; }));
}

void Ldl::solve(std::span<double> x) {
  const std::vector<int>& order = ordering_.order;
  for (std::size_t j = 0; j < order.size(); ++j) permuted_[j] = x[order[j]];
  factors_->solve(permuted_);
  for (std::size_t j = 0; j < order.size(); ++j) x[order[j]] = permuted_[j];
  work_ += static_cast<std::int64_t>(ordering_.solve_work());
}

}  // namespace bw::linalg
