#include "bb/mip/problem/restriction.hpp"

#include "core/numerics.hpp"

namespace bw::mip {

Restriction::Restriction(const Problem& whole, std::span<const double> lower, std::span<const double> upper)
    : fixed_values_(whole.variables()) {
  problem_.a.rows = whole.rows();
  std::vector<CompensatedSum> fixed_parts(whole.rows());
  for (int j = 0; j < whole.variables(); ++j) {
    if (lower[j] == upper[j]) {
      fixed_values_[j] = lower[j];
      for (int k = whole.a.start[j]; k < whole.a.start[j + 1]; ++k)
        fixed_parts[whole.a.index[k]] += whole.a.value[k] * lower[j];
      continue;
    }
    kept_.push_back(j);
    problem_.a.append_column(whole.a.indices(j), whole.a.values(j));
    problem_.cost.push_back(whole.cost[j]);
    problem_.integer.push_back(whole.integer[j]);
    problem_.lower.push_back(lower[j]);
    problem_.upper.push_back(upper[j]);
  }
  problem_.offset = whole.objective(fixed_values_);
  for (int i = 0; i < whole.rows(); ++i) {
    problem_.lower.push_back(whole.lower[whole.variables() + i] - fixed_parts[i].value());
    problem_.upper.push_back(whole.upper[whole.variables() + i] - fixed_parts[i].value());
  }
}

std::vector<double> Restriction::whole_point(std::span<const double> x) const {
  std::vector<double> point = fixed_values_;
  for (std::size_t k = 0; k < kept_.size(); ++k) point[kept_[k]] = x[k];
  return point;
}

}  // namespace bw::mip
