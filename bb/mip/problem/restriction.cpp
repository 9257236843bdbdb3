#include "bb/mip/problem/restriction.hpp"

#include "core/numerics.hpp"

namespace bw::mip {

Restriction::Restriction(const Problem& whole, std::span<const double> lower, std::span<const double> upper,
                         const Cut* row)
    : places_(whole.variables(), -1), fixed_values_(whole.variables()) {
  problem_.a.rows = whole.rows() + (row ? 1 : 0);
  std::vector<double> in_row(row ? whole.variables() : 0);
  for (int k = 0; row && k < row->size(); ++k) in_row[row->index[k]] = row->value[k];
  std::vector<CompensatedSum> fixed_parts(whole.rows());
  for (int j = 0; j < whole.variables(); ++j) {
    if (lower[j] == upper[j]) {
      fixed_values_[j] = lower[j];
      for (int k = whole.a.start[j]; k < whole.a.start[j + 1]; ++k)
        fixed_parts[whole.a.index[k]] += whole.a.value[k] * lower[j];
      continue;
    }
    places_[j] = static_cast<int>(kept_.size());
    kept_.push_back(j);
    problem_.a.append_column(whole.a.indices(j), whole.a.values(j));
    if (row && in_row[j] != 0) {
      problem_.a.index.push_back(whole.rows());
      problem_.a.value.push_back(in_row[j]);
      ++problem_.a.start.back();
    }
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
  if (!row) return;
  problem_.lower.push_back(-infinity);
  problem_.upper.push_back(part_of(*row).limit);
}

std::vector<double> Restriction::part_of(std::span<const double> by_variable) const {
  std::vector<double> part;
  part.reserve(kept_.size());
  for (const int j : kept_) part.push_back(by_variable[j]);
  return part;
}

Cut Restriction::part_of(const Cut& cut) const {
  Cut part{{}, {}, cut.limit, cut.scope};
  for (int k = 0; k < cut.size(); ++k) {
    const int j = cut.index[k];
    if (places_[j] >= 0) part.add(places_[j], cut.value[k]);
    part.limit -= cut.value[k] * fixed_values_[j];
  }
  return part;
}

std::vector<double> Restriction::whole_point(std::span<const double> x) const {
  std::vector<double> point = fixed_values_;
  for (std::size_t k = 0; k < kept_.size(); ++k) point[kept_[k]] = x[k];
  return point;
}

}  // namespace bw::mip
