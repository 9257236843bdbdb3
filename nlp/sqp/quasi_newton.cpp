#include "nlp/sqp/quasi_newton.hpp"

#include "nlp/sqp/vectors.hpp"

namespace bw::nlp {

void LowRank::add_product(std::span<const double> x, std::span<double> product) const {
  for (const std::vector<double>& u : added) add_scaled(dot(u, x), u, product);
  for (const std::vector<double>& v : subtracted) add_scaled(-dot(v, x), v, product);
}

QuasiNewton::QuasiNewton(const Layout& layout, std::optional<int> memory, std::int64_t lifetime)
    : is_nonlinear_(layout.is_nonlinear), memory_(memory), lifetime_(lifetime) {
  matrix_.rows = layout.program.variables();
  const std::vector<double> zeros(layout.nonlinear_variables.size() + 1);
  for (int j = 0; j < matrix_.rows; ++j) {
    const std::span<const int> rows =
        memory_ || is_nonlinear_[j] == 0 ? std::span<const int>(&j, 1) : layout.nonlinear_variables;
    matrix_.append_column(rows, std::span(zeros).first(rows.size()));
  }
  reset();
}

void QuasiNewton::reset() {
  updates_ = 0;
  pairs_.clear();
  set_to_identity(1);
}

void QuasiNewton::set_to_identity(double factor) {
  low_rank_ = {};
  for (int j = 0; j < matrix_.columns(); ++j) {
    for (int k = matrix_.start[j]; k < matrix_.start[j + 1]; ++k) {
      matrix_.value[k] = matrix_.index[k] == j && is_nonlinear_[j] != 0 ? factor : 0;
    }
  }
}

std::vector<double> QuasiNewton::times(std::span<const double> s) const {
  std::vector<double> product(s.size());
  for (int j = 0; j < matrix_.columns(); ++j) product[j] = matrix_.dot(j, s);
  low_rank_.add_product(s, product);
  return product;
}

void QuasiNewton::add_pair(std::vector<double> s, std::vector<double> y) {
  std::vector<double> v = times(s);
  const double old_curvature = dot(s, v);
  const double new_curvature = dot(s, y);
  if (!(old_curvature > 0 && new_curvature > 0)) return;
  for (double& entry : v) entry /= std::sqrt(old_curvature);
  for (double& entry : y) entry /= std::sqrt(new_curvature);
  if (memory_) {
    low_rank_.added.push_back(std::move(y));
    low_rank_.subtracted.push_back(std::move(v));
    return;
  }
  for (int j = 0; j < matrix_.columns(); ++j) {
    for (int k = matrix_.start[j]; k < matrix_.start[j + 1]; ++k) {
      matrix_.value[k] += y[matrix_.index[k]] * y[j] - v[matrix_.index[k]] * v[j];
    }
  }
}

void QuasiNewton::update(std::vector<double> s, std::vector<double> y) {
  for (std::size_t j = 0; j < s.size(); ++j) {
    if (is_nonlinear_[j] == 0) s[j] = y[j] = 0;
  }
  if (updates_ >= lifetime_) reset();
  if (updates_ == 0 && dot(s, y) > 0) set_to_identity(std::clamp(dot(s, y) / dot(s, s), 1e-8, 1e12));

  const std::vector<double> old_change = times(s);
  const double old_curvature = dot(s, old_change);
  if (!(old_curvature > 0) || !std::isfinite(dot(y, y))) return;
  constexpr double least_share = 0.1;
  if (dot(s, y) < least_share * old_curvature) {
    const double kept = (1 - least_share) * old_curvature / (old_curvature - dot(s, y));
    for (std::size_t j = 0; j < s.size(); ++j) y[j] = kept * y[j] + (1 - kept) * old_change[j];
  }
  ++updates_;
  if (!memory_) return add_pair(std::move(s), std::move(y));

  set_to_identity(std::clamp(std::sqrt(dot(y, y) / dot(s, s)), 1e-8, 1e12));
  pairs_.emplace_back(std::move(s), std::move(y));
  if (std::ssize(pairs_) > *memory_) pairs_.pop_front();
  for (const auto& [step, change] : pairs_) add_pair(step, change);
}

}  // namespace bw::nlp
