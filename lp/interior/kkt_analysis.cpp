#include "lp/interior/kkt_analysis.hpp"

#include <algorithm>
#include <utility>

#include "core/linalg/dissection.hpp"

namespace bw::lp {
namespace {

constexpr int short_column = 2;  // Eliminating it adds no more entries than it removes.
constexpr std::size_t most_pattern_entries = 400'000'000;
constexpr double most_factor_entries = 1e9;  // 8 GB.

// A column is dense if it is far longer than the others. The ordering can still take a kept column early,
// so it costs little to keep one too many.
int longest_sparse_column(const SparseMatrix& a) {
  constexpr double always_sparse = 40;
  constexpr double times_the_mean = 8;
  return static_cast<int>(std::max(always_sparse, times_the_mean * a.nonzeros() / std::max(1, a.columns())));
}

}  // namespace

KktAnalysis::KktAnalysis(const Problem& problem) : problem_(problem), coupled_(problem.variables()) {
  for (int j = 0; j < problem.variables() && problem.is_quadratic(); ++j)
    coupled_[j] = std::ranges::any_of(problem.hessian.indices(j), [j](int i) { return i != j; });
  first_ = choice(longest_sparse_column(problem.a));
  second_ = choice(short_column);
  // Cliques that overlap little are dearer to form than the whole augmented system is to order.
  if (second_.ordering_work < first_.ordering_work && second_.kept < problem.rows())
    std::swap(first_, second_);
}

KktAnalysis::Choice KktAnalysis::choice(int longest) const {
  const double m = problem_.rows();
  Choice result{.longest = longest};
  double kept_entries = problem_.hessian.nonzeros();
  for (int j = 0; j < problem_.variables(); ++j) {
    const double length = problem_.a.length(j);
    if (is_eliminated(j, longest)) {
      result.assembly_work += length * (0.5 * length + 4);
    } else {
      ++result.kept;
      kept_entries += 2 * length;
    }
  }
  constexpr double work_per_entry = 40;
  const double clique_entries = std::min(result.assembly_work, m * m);
  result.ordering_work = 2 * result.assembly_work + work_per_entry * (clique_entries + kept_entries);
  result.assembly_work += kept_entries;
  return result;
}

double KktAnalysis::next_work() const {
  if (next_ == Step::dissection) return static_cast<double>(linalg::dissection_work(best_->pattern));
  return next_ == Step::first_choice ? first_.ordering_work : second_.ordering_work;
}

bool KktAnalysis::may_repay(const Choice& choice) const {
  if (first_.kept == second_.kept) return false;
  if (!best_) return true;
  // With many more long columns than rows, any order would take the columns first.
  if (choice.longest == short_column && choice.kept > 2 * problem_.rows()) return false;
  constexpr double usual_saving = 0.2;
  const double saving = usual_saving * (best_->factorization_work() - choice.assembly_work);
  return usual_interior_iterations * saving > choice.ordering_work;
}

void KktAnalysis::advance(const Watch& watch) {
  const Step step = std::exchange(next_, Step::none);
  if (step == Step::dissection) {
    try_dissection(watch);
  } else {
    try_choice(step == Step::first_choice ? first_ : second_, watch);
    if (step == Step::first_choice && may_repay(second_)) {
      next_ = Step::second_choice;
    } else if (best_ &&
               linalg::may_repay_dissection(best_->pattern, best_->ordering, usual_interior_iterations)) {
      next_ = Step::dissection;
    }
  }
  const bool stopped = watch.reached().has_value();
  if (stopped) next_ = Step::none;
  if (stopped || (is_finished() && best_ && best_->ordering.entries > most_factor_entries)) best_.reset();
}

void KktAnalysis::try_choice(const Choice& choice, const Watch& watch) {
  ReducedSystem system;
  system.assembly_work = choice.assembly_work;
  work_ += static_cast<std::int64_t>(3 * choice.assembly_work);
  if (!find_pattern(choice.longest, system, watch)) return;
  std::optional<linalg::Ordering> ordering = linalg::order_by_minimum_degree(system.pattern, watch, work_);
  if (!ordering) return;
  system.ordering = std::move(*ordering);
  watch.log().print(LogLevel::steps, "With {} variables kept, minimum degree gives {:.2e} operations",
                    system.kept.size(), system.ordering.operations);
  // An equation that is a pivot before its variables rests on the regularisation alone, and rounds worse.
  constexpr double handicap = 1.3;
  const auto merit = [](const ReducedSystem& candidate, const ReducedSystem& other) {
    return candidate.factorization_work() * (candidate.kept.size() > other.kept.size() ? handicap : 1);
  };
  if (!best_ || merit(system, *best_) < merit(*best_, system)) best_ = std::move(system);
}

bool KktAnalysis::find_pattern(int longest, ReducedSystem& system, const Watch& watch) const {
  const SparseMatrix& a = problem_.a;
  std::vector<int> unknown(problem_.variables(), -1);
  for (int j = 0; j < problem_.variables(); ++j) {
    if (is_eliminated(j, longest)) continue;
    unknown[j] = static_cast<int>(system.kept.size());
    system.kept.push_back(j);
  }
  const int first_row = static_cast<int>(system.kept.size());
  SparseMatrix& pattern = system.pattern;
  pattern.rows = first_row + a.rows;
  for (const int j : system.kept) {
    if (coupled_[j]) {
      for (const int i : problem_.hessian.indices(j)) {
        if (i != j) pattern.index.push_back(unknown[i]);
      }
    }
    for (const int i : a.indices(j)) pattern.index.push_back(first_row + i);
    pattern.start.push_back(static_cast<int>(pattern.index.size()));
  }
  const SparseMatrix by_row = a.transposed();
  std::vector<int> seen(a.rows, -1);
  for (int row = 0; row < a.rows; ++row) {
    if (pattern.index.size() > most_pattern_entries || (row % 64 == 63 && watch.reached())) return false;
    seen[row] = row;
    for (const int j : by_row.indices(row)) {
      if (unknown[j] >= 0) {
        pattern.index.push_back(unknown[j]);
        continue;
      }
      for (const int i : a.indices(j)) {
        if (seen[i] == row) continue;
        seen[i] = row;
        pattern.index.push_back(first_row + i);
      }
    }
    pattern.start.push_back(static_cast<int>(pattern.index.size()));
  }
  return true;
}

void KktAnalysis::try_dissection(const Watch& watch) {
  std::optional<linalg::Ordering> ordering = linalg::order_by_dissection(best_->pattern, watch, work_);
  if (!ordering) return;
  watch.log().print(LogLevel::steps, "Nested dissection gives {:.2e} operations", ordering->operations);
  if (ordering->factorization_work() < best_->ordering.factorization_work())
    best_->ordering = std::move(*ordering);
}

}  // namespace bw::lp
