#include "lp/interior/equilibrated.hpp"

#include <algorithm>
#include <cmath>

namespace bw::lp {
namespace {

double power_of_two_near(double value) { return std::ldexp(1.0, std::ilogb(value * std::sqrt(2.0))); }

}  // namespace

Equilibrated::Equilibrated(const Problem& original) : original_(original) {
  select();
  scale_.assign(source_.size(), 1);
  equilibrate();
  scale_objective();
  for (std::size_t k = 0; k < source_.size(); ++k) {
    problem_.lower[k] /= scale_[k];
    problem_.upper[k] /= scale_[k];
  }
}

void Equilibrated::select() {
  const int n = original_.variables();
  const int size = n + original_.rows();
  std::vector<double> fixed(n);
  std::vector<int> place(size, -1);
  int variables = 0;
  for (int k = 0; k < size; ++k) {
    if (k < n && original_.lower[k] == original_.upper[k]) {
      fixed[k] = original_.lower[k];
    } else if (k < n || original_.lower[k] > -infinity || original_.upper[k] < infinity) {
      place[k] = static_cast<int>(source_.size()) - (k < n ? 0 : variables);
      source_.push_back(k);
      variables += k < n;
    }
  }
  const std::vector<double> shift =
      original_.rows() > 0 ? original_.activities(fixed) : std::vector<double>();
  const auto copy_column = [&](const SparseMatrix& from, int j, int first, SparseMatrix& to) {
    for (int e = from.nonzeros() > 0 ? from.start[j] : 0; from.nonzeros() > 0 && e < from.start[j + 1]; ++e) {
      if (place[first + from.index[e]] < 0) continue;
      to.index.push_back(place[first + from.index[e]]);
      to.value.push_back(from.value[e]);
    }
    to.start.push_back(static_cast<int>(to.index.size()));
  };
  problem_.a.rows = static_cast<int>(source_.size()) - variables;
  problem_.hessian.rows = variables;
  problem_.offset = original_.objective(fixed);
  for (const int k : source_) {
    problem_.lower.push_back(original_.lower[k] - (k < n ? 0 : shift[k - n]));
    problem_.upper.push_back(original_.upper[k] - (k < n ? 0 : shift[k - n]));
    if (k >= n) continue;
    problem_.cost.push_back(original_.cost[k] +
                            (original_.is_quadratic() ? original_.hessian.dot(k, fixed) : 0));
    copy_column(original_.a, k, n, problem_.a);
    copy_column(original_.hessian, k, 0, problem_.hessian);
  }
}

void Equilibrated::equilibrate() {
  const int n = problem_.variables();
  SparseMatrix& a = problem_.a;
  SparseMatrix& h = problem_.hessian;
  std::vector<double> factor(source_.size());
  for (int pass = 0; pass < 8; ++pass) {
    scale_objective();
    std::ranges::fill(factor, 0);
    for (int j = 0; j < n; ++j) {
      for (const double entry : h.values(j)) factor[j] = std::max(factor[j], std::abs(entry));
      for (int e = a.start[j]; e < a.start[j + 1]; ++e) {
        factor[j] = std::max(factor[j], std::abs(a.value[e]));
        factor[n + a.index[e]] = std::max(factor[n + a.index[e]], std::abs(a.value[e]));
      }
    }
    for (double& entry : factor)
      entry = entry > 0 ? power_of_two_near(1 / std::sqrt(std::clamp(entry, 1e-8, 1e8))) : 1;
    if (std::ranges::all_of(factor, [](double entry) { return entry == 1; })) break;
    for (int j = 0; j < n; ++j) {
      problem_.cost[j] *= factor[j];
      scale_[j] *= factor[j];
      for (int e = h.start[j]; e < h.start[j + 1]; ++e) h.value[e] *= factor[j] * factor[h.index[e]];
      for (int e = a.start[j]; e < a.start[j + 1]; ++e) a.value[e] *= factor[j] * factor[n + a.index[e]];
    }
    for (std::size_t k = n; k < source_.size(); ++k) scale_[k] /= factor[k];
  }
}

// The typical column of the objective gets size 1.
void Equilibrated::scale_objective() {
  double sum = 0;
  int count = 0;
  for (int j = 0; j < problem_.variables(); ++j) {
    double size = std::abs(problem_.cost[j]);
    for (const double entry : problem_.hessian.values(j)) size = std::max(size, std::abs(entry));
    sum += size;
    count += size > 0;
  }
  if (count == 0) return;
  const double factor = power_of_two_near(std::clamp(count / sum, 1e-12, 1e12));
  objective_scale_ *= factor;
  problem_.offset *= factor;
  for (double& entry : problem_.cost) entry *= factor;
  for (double& entry : problem_.hessian.value) entry *= factor;
}

std::vector<double> Equilibrated::restore_direction(std::span<const double> over_variables) const {
  std::vector<double> result(original_.variables());
  for (int j = 0; j < problem_.variables(); ++j) result[source_[j]] = over_variables[j] * scale_[j];
  return result;
}

std::vector<double> Equilibrated::restore_row_multipliers(std::span<const double> over_rows) const {
  std::vector<double> result(original_.rows());
  for (int i = 0; i < problem_.rows(); ++i) {
    const int k = problem_.variables() + i;
    result[source_[k] - original_.variables()] = over_rows[i] / (scale_[k] * objective_scale_);
  }
  return result;
}

Solution Equilibrated::restore(const Solution& scaled) const {
  const int n = original_.variables();
  const int size = n + original_.rows();
  Solution result;
  result.values = original_.lower;
  result.multipliers.resize(size);
  result.states.assign(n, State::equal);
  result.states.resize(size, State::free);
  for (std::size_t k = 0; k < source_.size(); ++k) {
    const int index = source_[k];
    result.values[index] = scaled.values[k] * scale_[k];
    result.multipliers[index] = scaled.multipliers[k] / (scale_[k] * objective_scale_);
    result.states[index] = scaled.states[k];
    if (index < n)
      result.values[index] = std::clamp(result.values[index], original_.lower[index], original_.upper[index]);
  }
  const bool has_rows = original_.rows() > 0;
  if (has_rows) std::ranges::copy(original_.activities(result.values), result.values.begin() + n);
  for (int j = 0; j < n; ++j) {
    if (original_.lower[j] != original_.upper[j]) continue;
    result.multipliers[j] = original_.cost[j] +
                            (original_.is_quadratic() ? original_.hessian.dot(j, result.values) : 0) -
                            (has_rows ? original_.a.dot(j, std::span(result.multipliers).subspan(n)) : 0);
  }
  return result;
}

}  // namespace bw::lp
