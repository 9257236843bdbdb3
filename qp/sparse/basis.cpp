#include "qp/sparse/basis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bw::qp {

// Z is as ill-conditioned as B, so the pivots are never chosen as freely as the simplex method's may be.
Basis::Basis(const ScaledProblem& problem, double pivot_threshold)
    : problem_(&problem),
      pivot_threshold_(std::max(pivot_threshold, 0.3)),
      basic_(problem.m),
      position_(problem.size, -1),
      column_(problem.m),
      prices_(problem.m),
      pivot_row_(problem.size) {
  std::iota(basic_.begin(), basic_.end(), problem.n);
  superbasics_.reserve(problem.n);
}

void Basis::factorize() {
  broken_ |= !lu_.factorize(problem_->columns, basic_, pivot_threshold_).empty();
  std::ranges::fill(position_, -1);
  for (int p = 0; p < problem_->m; ++p) position_[problem_->index_of(basic_[p])] = p;
}

void Basis::fit(std::span<State> states, const std::function<void()>& poll) {
  superbasics_.clear();
  factorize();
  for (int pass = 0; pass == 0 || (broken_ && pass < 3); ++pass) {
    broken_ = false;
    for (int k = 0; k < problem_->size; ++k) {
      if (!is_basic(k) || states[k] == State::free) continue;
      poll();
      if (const int entering = best_entering(k, states); entering >= 0) exchange(k, entering);
    }
  }
  for (int k = 0; k < problem_->width + problem_->m; ++k) {
    if (states[k] != State::free || is_basic(k)) continue;
    poll();
    improve(k);
  }
  broken_ = false;
  for (const int outer : basic_) states[problem_->index_of(outer)] = State::free;
}

// A large entry in B⁻¹S makes Z, and with it the reduced Hessian, ill-conditioned. Pivoting on it
// multiplies the determinant of B by its size.
void Basis::improve(int k) {
  column_.clear();
  load_column(k, 1);
  lu_.solve(column_);
  int best = -1;
  double largest = 30;
  for (const int p : column_.nonzeros()) {
    if (std::abs(column_[p]) <= largest) continue;
    largest = std::abs(column_[p]);
    best = p;
  }
  if (best >= 0) exchange(problem_->index_of(basic_[best]), k);
}

// The free column with the largest entry in the row of B⁻¹[A −I] that belongs to basic k.
int Basis::best_entering(int k, std::span<const State> states) {
  compute_prices(nullptr, k, 1);
  pivot_row_.clear();
  double growth = 1;
  for (const int i : prices_.nonzeros()) {
    const SparseMatrix& rows = problem_->rows;
    for (int e = rows.start[i]; e < rows.start[i + 1]; ++e)
      pivot_row_.add(rows.index[e], prices_[i] * rows.value[e]);
    pivot_row_.add(problem_->width + i, -prices_[i]);
    growth = std::max(growth, std::abs(prices_[i]));
    work_ += rows.length(i);
  }
  int best = -1;
  double largest = std::max(1e-8, 1e-12 * growth);
  for (const int other : pivot_row_.nonzeros()) {
    if (states[other] != State::free || is_basic(other) || std::abs(pivot_row_[other]) <= largest) continue;
    largest = std::abs(pivot_row_[other]);
    best = other;
  }
  return best;
}

int Basis::superbasic_position(int k) const {
  const auto found = std::ranges::find(superbasics_, k);
  return found == superbasics_.end() ? -1 : static_cast<int>(found - superbasics_.begin());
}

void Basis::load_column(int k, double factor) {
  if (problem_->is_row(k)) return column_.add(k - problem_->width, -factor);
  const SparseMatrix& a = problem_->columns;
  for (int e = a.start[k]; e < a.start[k + 1]; ++e) column_.add(a.index[e], factor * a.value[e]);
}

void Basis::exchange(int k, int entering) {
  const int p = position_[k];
  column_.clear();
  load_column(entering, 1);
  lu_.solve_entering(column_);
  basic_[p] = problem_->outer_index(entering);
  position_[entering] = p;
  position_[k] = -1;
  if (column_[p] == 0 || !lu_.replace(p, column_[p]) || lu_.is_worn() || lu_.updates() > 500) factorize();
}

void Basis::expand(std::span<const int> moved, std::span<const double> amounts, Direction& out) {
  out.clear();
  column_.clear();
  const auto put = [&](int k, double amount) {
    if (problem_->is_row(k) || out.x[k] != 0 || std::abs(amount) <= lp::WorkVector::cancelled) return;
    out.x[k] = amount;
    out.support[out.count++] = k;
  };
  // The LU drops entries below an absolute size, so it is given a right-hand side near 1.
  double size = 0;
  for (std::size_t i = 0; i < moved.size(); ++i) size = std::max(size, std::abs(amounts[i]));
  if (size < 1e-200) return;
  for (std::size_t i = 0; i < moved.size(); ++i) {
    if (amounts[i] == 0) continue;
    load_column(moved[i], -amounts[i] / size);
    put(moved[i], amounts[i]);
  }
  lu_.solve(column_);
  for (const int p : column_.nonzeros()) put(problem_->index_of(basic_[p]), size * column_[p]);
  work_ += problem_->width / 4 + 4 * static_cast<std::int64_t>(moved.size());
}

void Basis::compute_prices(const double* g, int k, double weight) {
  prices_.clear();
  double size = std::abs(weight);
  if (g != nullptr) {
    for (int p = 0; p < problem_->m; ++p) {
      if (basic_[p] >= problem_->n || g[basic_[p]] == 0) continue;
      prices_.add(p, g[basic_[p]]);
      size = std::max(size, std::abs(g[basic_[p]]));
    }
    work_ += problem_->m;
  }
  if (k >= 0 && is_basic(k)) prices_.add(position_[k], weight);
  size = std::clamp(size, 1e-100, 1.0);
  for (const int p : prices_.nonzeros()) prices_.value[p] /= size;
  lu_.solve_transposed(prices_);
  for (const int i : prices_.nonzeros()) prices_.value[i] *= size;
}

void Basis::reduce(const double* g, int k, double weight, std::vector<double>& out) {
  compute_prices(g, k, weight);
  out.clear();
  for (const int s : superbasics_) {
    const double own = (s == k ? weight : 0) + (g == nullptr || problem_->is_row(s) ? 0 : g[s]);
    out.push_back(problem_->is_row(s) ? own + price(s) : own - problem_->columns.dot(s, prices_.value));
  }
  work_ += 6 * static_cast<std::int64_t>(superbasics_.size());
}

}  // namespace bw::qp
