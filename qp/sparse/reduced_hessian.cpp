#include "qp/sparse/reduced_hessian.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bw::qp {
namespace {

double dot(const std::vector<double>& x, const std::vector<double>& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

}  // namespace

ReducedHessian::ReducedHessian(const ScaledProblem& problem, const Settings& settings)
    : problem_(problem),
      settings_(settings),
      basis_(problem, settings.pivot_threshold),
      row_position_(problem.size, -1),
      scratch_(problem.width),
      packing_(problem.size) {
  rows_.reserve(problem.m);
  for (auto* vector : {&flat_, &flat_column_, &reduced_, &right_side_}) vector->reserve(problem.n);
}

void ReducedHessian::copy_from(const Factorization& other) {
  const auto& source = static_cast<const ReducedHessian&>(other);
  basis_ = source.basis_;
  basis_.take_work();
  factor_.copy_from(source.factor_);
  rows_ = source.rows_;
  row_position_ = source.row_position_;
  iterative_ = source.iterative_;
  stale_ = source.stale_;
  updates_ = source.updates_;
  has_flat_ = source.has_flat_;
  flat_ = source.flat_;
  flat_column_ = source.flat_column_;
  flat_curvature_ = source.flat_curvature_;
  flat_is_negative_ = source.flat_is_negative_;
  work_ += 4 * static_cast<std::int64_t>(problem_.size);
  count_work(1);
}

void ReducedHessian::count_work(int triangle_passes) {
  work_ +=
      basis_.take_work() + static_cast<std::int64_t>(triangle_passes) * factor_.size() * factor_.size() / 3;
}

bool ReducedHessian::is_worn() const {
  return stale_ || basis_.is_broken() || updates_ > 500 + 10 * superbasic_count() ||
         (iterative_ && 2 * superbasic_count() < settings_.reduced_hessian_limit);
}

void ReducedHessian::note_working_row(int k, bool working) {
  if (!problem_.is_row(k) || working == (row_position_[k] >= 0)) return;
  if (working) {
    row_position_[k] = static_cast<int>(rows_.size());
    rows_.push_back(k);
  } else {
    row_position_[rows_.back()] = row_position_[k];
    rows_[row_position_[k]] = rows_.back();
    rows_.pop_back();
    row_position_[k] = -1;
  }
}

void ReducedHessian::rebuild(std::span<State> states) {
  has_flat_ = stale_ = false;
  factor_.clear();
  basis_.fit(states, [this] { check_limits(); });
  const int end = problem_.width + problem_.m;
  const auto is_candidate = [&](int k) { return states[k] == State::free && !basis_.is_basic(k); };
  // Without a factor nothing would show that a variable lacks curvature, so those with none of their
  // own start held.
  int curved = 0;
  for (int j = 0; j < problem_.n; ++j) curved += is_candidate(j) && problem_.curvature[j] > 0;
  iterative_ = std::min<std::int64_t>(curved, settings_.superbasics_limit) > settings_.reduced_hessian_limit;
  for (int k = 0; k < end; ++k) {
    if (!is_candidate(k)) continue;
    check_limits();
    const bool promising = !iterative_ || problem_.is_row(k) || problem_.curvature[k] > 0;
    if (promising && problem_.is_quadratic() && superbasic_count() < settings_.superbasics_limit) {
      release(k);
      if (!has_flat_) continue;
      has_flat_ = false;
      basis_.remove_superbasic(superbasic_count() - 1);
    }
    states[k] = State::held;
  }
  for (int k = problem_.width; k < end; ++k) note_working_row(k, states[k] != State::free);
  updates_ = 0;
  count_work(0);
}

void ReducedHessian::release(int k) {
  ++updates_;
  note_working_row(k, false);
  if (basis_.is_basic(k)) return;  // Only in a broken basis.
  if (problem_.is_quadratic() && superbasic_count() >= settings_.reduced_hessian_limit) {
    iterative_ = true;
    factor_.clear();
  }
  basis_.add_superbasic(k);
  if (!iterative_) settle();
}

// With z the last column of Z, the factor would gain r = R⁻ᵀZᵀHz, and v = z − Z·R⁻¹r is conjugate to Z.
void ReducedHessian::settle() {
  const int last = superbasic_count() - 1;
  has_flat_ = true;
  flat_is_negative_ = false;
  flat_curvature_ = 0;
  flat_.assign(last + 1, 0);
  flat_[last] = 1;
  flat_column_.assign(last + 1, 0);
  if (!problem_.is_quadratic()) return;
  flat_direction(scratch_);
  problem_.multiply_hessian(scratch_, packing_);
  Curvature curvature(problem_, scratch_);
  if (last > 0) {
    basis_.reduce(scratch_.hx.data(), -1, 0, flat_column_);
    flat_column_[last] = 0;
    factor_.solve_transposed(flat_column_);
    const double own = curvature.value;
    curvature.value -= dot(flat_column_, flat_column_);
    if (curvature.value < 1e-4 * own || !curvature.is_safe(settings_.rank_tolerance)) {
      // The subtraction has cancelled, so measure along v itself.
      for (int i = 0; i < last; ++i) flat_[i] = -flat_column_[i];
      factor_.solve(flat_);
      flat_direction(scratch_);
      problem_.multiply_hessian(scratch_, packing_);
      curvature = Curvature(problem_, scratch_);
    }
  }
  count_work(1);
  flat_curvature_ = curvature.value;
  flat_is_negative_ = curvature.value < -curvature.noise(settings_.rank_tolerance);
  if (curvature.is_safe(settings_.rank_tolerance)) absorb_flat();
}

void ReducedHessian::absorb_flat() {
  if (!iterative_) factor_.append(flat_column_, std::sqrt(flat_curvature_));
  has_flat_ = false;
}

// The superbasic with the best pivot in `reduced_`, or −1. A direction of negative curvature is not
// mixed into the others if that can be helped, since the factor could not follow.
int ReducedHessian::choose_exchange() {
  int best = -1;
  double largest = 0;
  for (int q = 0; q < superbasic_count(); ++q) {
    const bool avoid = has_flat_ && flat_is_negative_ && q == superbasic_count() - 1;
    const double pivot = std::abs(reduced_[q]) * (avoid ? 0.01 : 1);
    if (pivot <= largest || std::abs(reduced_[q]) < 0.1 * dependence_cosine) continue;
    largest = pivot;
    best = q;
  }
  return best;
}

bool ReducedHessian::add(int k) {
  const bool basic = basis_.is_basic(k);
  if (basic) basis_.reduce(nullptr, k, 1, reduced_);
  const int q = basic ? choose_exchange() : basis_.superbasic_position(k);
  if (q < 0) return false;
  const int last = superbasic_count() - 1;
  if (basic) {
    const double pivot = reduced_[q];
    for (double& weight : reduced_) weight /= -pivot;
    basis_.exchange(k, basis_.superbasics()[q]);
  }
  basis_.remove_superbasic(q);
  note_working_row(k, true);
  ++updates_;
  const bool had_flat = std::exchange(has_flat_, false);
  if (iterative_) return true;

  if (had_flat) factor_.append(flat_column_, 0);
  factor_.remove(q, basic ? reduced_ : std::span<const double>());
  count_work(basic ? 6 : 2);
  if (had_flat && q != last) {
    factor_.drop_last();
    settle();
  } else if (had_flat && basic) {
    stale_ |= flat_is_negative_ && last > 0;
    for (int i = 0; i < factor_.size(); ++i) {
      if (std::abs(factor_.diagonal(i)) > 1e-30) continue;
      iterative_ = stale_ = true;  // Singular by rounding; products serve until the rebuild.
      factor_.clear();
    }
  }
  return true;
}

void ReducedHessian::flat_direction(Direction& out) { basis_.expand(basis_.superbasics(), flat_, out); }

void ReducedHessian::solve_reduced(std::vector<double>& vector) {
  if (iterative_) return conjugate_gradients(vector);
  factor_.solve_transposed(vector);
  factor_.solve(vector);
  count_work(2);
}

// Preconditioned by the superbasics' own curvature. It stops early at a flat direction.
void ReducedHessian::conjugate_gradients(std::vector<double>& vector) {
  const int count = superbasic_count();
  const auto preconditioned = [&](int q) {
    const int k = basis_.superbasics()[q];
    const bool curved = !problem_.is_row(k) && problem_.curvature[k] > 0;
    return residual_[q] /
           (curved ? problem_.curvature[k] + 1e-4 * problem_.largest_curvature : problem_.largest_curvature);
  };
  residual_ = vector;
  std::ranges::fill(vector, 0);
  search_.assign(count, 0);
  const double small = std::max(1e-22 * dot(residual_, residual_), 1e-26);
  double previous = 1;
  for (int iteration = 0; iteration < 100 + 4 * count && dot(residual_, residual_) > small; ++iteration) {
    check_limits();
    double size = 0;
    for (int q = 0; q < count; ++q) size += residual_[q] * preconditioned(q);
    for (int q = 0; q < count; ++q) search_[q] = preconditioned(q) + size / previous * search_[q];
    previous = size;
    basis_.expand(basis_.superbasics(), search_, scratch_);
    problem_.multiply_hessian(scratch_, packing_);
    const Curvature curvature(problem_, scratch_);
    if (curvature.value <= curvature.noise(settings_.rank_tolerance)) {
      // With a negligible slope and no negative curvature, the system is singular but solved.
      const double length = std::sqrt(dot(search_, search_));
      has_flat_ = curvature.value < -curvature.noise(settings_.rank_tolerance) ||
                  size > 0.01 * settings_.optimality_tolerance * length;
      flat_ = search_;
      for (double& entry : flat_) entry /= length;
      return;
    }
    basis_.reduce(scratch_.hx.data(), -1, 0, image_);
    const double step = size / curvature.value;
    for (int q = 0; q < count; ++q) {
      vector[q] += step * search_[q];
      residual_[q] -= step * image_[q];
    }
    work_ += problem_.hessian.nonzeros() + 10 * static_cast<std::int64_t>(count);
    count_work(0);
  }
}

void ReducedHessian::project(const double* g, Direction& out) {
  basis_.reduce(g, -1, 0, reduced_);
  solve_reduced(reduced_);
  basis_.expand(basis_.superbasics(), reduced_, out);
}

void ReducedHessian::project_roughly(const double* g, Direction& out) {
  basis_.reduce(g, -1, 0, reduced_);
  if (!iterative_) solve_reduced(reduced_);
  basis_.expand(basis_.superbasics(), reduced_, out);
}

void ReducedHessian::reach_rows(const double* change, Direction& out) {
  for (std::size_t i = 0; i < rows_.size(); ++i) packing_.weight[i] = change[rows_[i]];
  basis_.expand(rows_, packing_.weight, out);
}

void ReducedHessian::row_multipliers(const double* g, double* out) {
  basis_.compute_prices(g);
  for (const int k : rows_) out[k] = basis_.price(k);
  count_work(0);
}

double ReducedHessian::respond(int k, Direction& out, double* rates) {
  basis_.reduce(nullptr, k, 1, right_side_);
  const bool independent =
      std::ranges::any_of(right_side_, [](double entry) { return std::abs(entry) > 10 * dependence_cosine; });
  reduced_ = right_side_;
  out.clear();
  if (independent) {
    solve_reduced(reduced_);
    basis_.expand(basis_.superbasics(), reduced_, out);
  }
  problem_.multiply_hessian(out, packing_);
  if (independent) basis_.compute_prices(out.hx.data(), k, -1);
  for (const int row : rows_) rates[row] = independent ? basis_.price(row) : -basis_.price(row);
  work_ += problem_.pass_work;
  count_work(0);
  return independent ? dot(right_side_, reduced_) : 0;
}

void ReducedHessian::diagonals(std::vector<double>& /*working_set*/,
                               std::vector<double>& reduced_hessian) const {
  for (int i = 0; i < factor_.size(); ++i) reduced_hessian.push_back(std::abs(factor_.diagonal(i)));
}

}  // namespace bw::qp
