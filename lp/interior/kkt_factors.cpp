#include "lp/interior/kkt_factors.hpp"

#include <algorithm>
#include <numeric>

namespace bw::lp {

KktFactors::KktFactors(const Problem& problem, const ReducedSystem& system, linalg::Supernodes structure)
    : factors_(std::move(structure)),
      reduced_(system.ordering.order.size()),
      reduced_product_(reduced_.size()) {
  const int n = problem.variables();
  const int kept = static_cast<int>(system.kept.size());
  std::vector<int> pivot_of(n + problem.rows(), -1);
  for (const int k : system.ordering.order) {
    const int unknown = k < kept ? system.kept[k] : n + k - kept;
    pivot_of[unknown] = static_cast<int>(unknown_of_.size());
    unknown_of_.push_back(unknown);
  }
  load_eliminated(problem, pivot_of);
  load_kept(problem, pivot_of);
}

void KktFactors::load_eliminated(const Problem& problem, std::span<const int> pivot_of) {
  const int n = problem.variables();
  const SparseMatrix& a = problem.a;
  SparseMatrix unsorted{.rows = static_cast<int>(unknown_of_.size())};
  unsorted.reserve(n, a.nonzeros());
  for (int j = 0; j < n; ++j) {
    if (pivot_of[j] >= 0) continue;
    eliminated_.push_back(j);
    unsorted.append_column(a.indices(j), a.values(j));
  }
  for (int& i : unsorted.index) i = pivot_of[n + i];
  const SparseMatrix by_row = unsorted.transposed();
  columns_ = std::move(unsorted);
  member_start_ = by_row.start;
  members_.resize(by_row.nonzeros());
  std::vector<int> next = columns_.start;
  for (int p = 0; p < by_row.columns(); ++p) {
    for (int e = by_row.start[p]; e < by_row.start[p + 1]; ++e) {
      const int column = by_row.index[e];
      const int entry = next[column]++;
      columns_.index[entry] = p;
      columns_.value[entry] = by_row.value[e];
      members_[e] = {entry, column};
    }
  }
  theta_.resize(eliminated_.size());
}

void KktFactors::load_kept(const Problem& problem, std::span<const int> pivot_of) {
  const int n = problem.variables();
  std::vector<Triplet> entries;
  for (int j = 0; j < n; ++j) {
    const int p = pivot_of[j];
    if (p < 0) continue;
    const SparseMatrix& a = problem.a;
    for (int e = a.start[j]; e < a.start[j + 1]; ++e) {
      const int q = pivot_of[n + a.index[e]];
      entries.push_back({std::max(p, q), std::min(p, q), a.value[e]});
    }
    if (!problem.is_quadratic()) continue;
    const SparseMatrix& h = problem.hessian;
    for (int e = h.start[j]; e < h.start[j + 1]; ++e) {
      if (pivot_of[h.index[e]] > p) entries.push_back({pivot_of[h.index[e]], p, h.value[e]});
    }
  }
  const int order = static_cast<int>(unknown_of_.size());
  kept_lower_ = SparseMatrix::from_triplets(order, order, entries);
}

void KktFactors::assemble(std::span<const double> diagonal, const linalg::PanelColumns& target) const {
  const int* const place = target.place;
  const int* const index = columns_.index.data();
  const double* const value = columns_.value.data();
  for (int p = target.first; p < target.end; ++p) {
    double* const column = target.column(p);
    for (int e = kept_lower_.start[p]; e < kept_lower_.start[p + 1]; ++e)
      column[place[kept_lower_.index[e]]] = kept_lower_.value[e];
    double pivot = diagonal[unknown_of_[p]];
    for (int k = member_start_[p]; k < member_start_[p + 1]; ++k) {
      const Member member = members_[k];
      const double weight = theta_[member.column] * value[member.entry];
      pivot -= weight * value[member.entry];
      for (int e = member.entry + 1, end = columns_.start[member.column + 1]; e < end; ++e)
        column[place[index[e]]] -= weight * value[e];
    }
    column[place[p]] = pivot;
  }
}

bool KktFactors::factorize(std::span<const double> diagonal, const Team& team, const Watch& watch) {
  for (std::size_t s = 0; s < eliminated_.size(); ++s) theta_[s] = 1 / diagonal[eliminated_[s]];
  const auto assembler = [&](const linalg::PanelColumns& target) { assemble(diagonal, target); };
  return factors_.factorize(std::cref(assembler), /*mend=*/true, team, watch).has_value();
}

void KktFactors::solve(std::span<const double> right, std::span<double> solution, std::span<double> product) {
  const int order = static_cast<int>(unknown_of_.size());
  const int count = static_cast<int>(eliminated_.size());
  for (int p = 0; p < order; ++p) reduced_[p] = right[unknown_of_[p]];
  for (int s = 0; s < count; ++s) columns_.add_column_to(s, -theta_[s] * right[eliminated_[s]], reduced_);
  factors_.solve(reduced_);

  std::ranges::fill(reduced_product_, 0.0);
  for (int s = 0; s < count; ++s) {
    const int j = eliminated_[s];
    product[j] = columns_.dot(s, reduced_);
    solution[j] = theta_[s] * (right[j] - product[j]);
    columns_.add_column_to(s, solution[j], reduced_product_);
  }
  for (int p = 0; p < order; ++p) {
    kept_lower_.add_column_to(p, reduced_[p], reduced_product_);
    solution[unknown_of_[p]] = reduced_[p];
    product[unknown_of_[p]] = reduced_product_[p] + kept_lower_.dot(p, reduced_);
  }
}

}  // namespace bw::lp
