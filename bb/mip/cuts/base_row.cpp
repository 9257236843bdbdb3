#include "bb/mip/cuts/base_row.hpp"

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {

bool BaseRow::build(const SparseSum& equation, double sign) {
  integers.clear();
  continuous.clear();
  sum_.clear();
  limit = 0;
  double largest = 0;
  double farthest = 0;
  for (const int k : equation.indices()) {
    largest = std::max(largest, std::abs(equation[k]));
    if (k < input_.n) farthest = std::max(farthest, std::abs(input_.x[k]));
  }
  // The coefficients' rounding errors, times the values. Ordinarily the cut's own margin covers them.
  if (farthest > largest_ordinary_value) limit = coefficient_noise * largest * farthest;
  // Continuous variables go first, since their variable bounds add to the integers' coefficients.
  for (const int k : equation.indices()) {
    const double a = sign * equation[k];
    const bool is_free = input_.lower[k] == -infinity && input_.upper[k] == infinity;
    if (a == 0 || (is_free && std::abs(a) <= coefficient_noise * largest)) continue;
    if (input_.lower[k] == input_.upper[k]) {
      // Nearly parallel equations get huge weights, and leave only what their sides have not cancelled.
      limit += cancellation_margin * std::abs(a * input_.lower[k]) - a * input_.lower[k];
    } else if (input_.integer[k]) {
      sum_.add(k, a);
    } else if (!add_continuous(k, a)) {
      return false;
    }
  }
  for (const int k : sum_.indices()) {
    if (sum_[k] != 0 && !add_integer(k, sum_[k])) return false;
  }
  return !integers.empty();
}

bool BaseRow::add_continuous(int k, double coefficient) {
  const VariableBound* below = k < input_.n ? input_.nearest_bound(Side::lower(k)) : nullptr;
  const VariableBound* above = k < input_.n ? input_.nearest_bound(Side::upper(k)) : nullptr;
  const double to_lower = input_.x[k] - (below ? below->at(input_.x) : input_.lower[k]);
  const double to_upper = (above ? above->at(input_.x) : input_.upper[k]) - input_.x[k];
  if (to_lower == infinity && to_upper == infinity) return false;

  // On a tie, take the side that leaves a positive coefficient: rounding drops such a term.
  const bool from_upper = std::abs(to_lower - to_upper) <= negligible ? coefficient < 0 : to_upper < to_lower;
  const VariableBound* bound = from_upper ? above : below;
  if (bound) {
    sum_.add(bound->binary, coefficient * bound->slope);
    limit -= coefficient * bound->constant;
  } else {
    limit -= coefficient * (from_upper ? input_.upper[k] : input_.lower[k]);
  }
  continuous.push_back({k, from_upper ? -coefficient : coefficient,
                        std::max(0.0, from_upper ? to_upper : to_lower),
                        bound ? infinity : input_.upper[k] - input_.lower[k], from_upper, bound});
  return true;
}

bool BaseRow::add_integer(int k, double coefficient) {
  const double to_lower = input_.x[k] - input_.lower[k];
  const double to_upper = input_.upper[k] - input_.x[k];
  if (to_lower == infinity && to_upper == infinity) return false;
  const bool from_upper = to_upper < to_lower;
  limit -= coefficient * (from_upper ? input_.upper[k] : input_.lower[k]);
  integers.push_back({k, from_upper ? -coefficient : coefficient,
                      std::max(0.0, from_upper ? to_upper : to_lower), input_.upper[k] - input_.lower[k],
                      from_upper, nullptr});
  return true;
}

void BaseRow::complement(Term& term) {
  limit -= term.coefficient * term.range;
  term.coefficient = -term.coefficient;
  term.value = term.range - term.value;
  term.from_upper = !term.from_upper;
}

void BaseRow::substitute(const Term& term) {
  if (term.coefficient == 0) return;
  const int k = term.index;
  const double a = term.from_upper ? -term.coefficient : term.coefficient;
  const double shift = a * (term.bound        ? term.bound->constant
                            : term.from_upper ? input_.upper[k]
                                              : input_.lower[k]);
  const double slope = term.bound ? a * term.bound->slope : 0;
  if (term.bound) sum_.add(term.bound->binary, -slope);
  cut_limit_ += shift + cancellation_margin * (std::abs(shift) + std::abs(slope));
  if (k < input_.n) {
    sum_.add(k, a);
  } else {
    sum_.add(input_.row_indices(k - input_.n), input_.row_values(k - input_.n), a);
  }
}

Cut BaseRow::to_cut() {
  sum_.clear();
  cut_limit_ = limit;
  for (const Term& term : integers) substitute(term);
  for (const Term& term : continuous) substitute(term);
  Cut cut{.index = {}, .value = {}, .limit = cut_limit_};
  for (const int j : sum_.indices()) {
    if (sum_[j] != 0) cut.add(j, sum_[j]);
  }
  return cut;
}

}  // namespace bw::mip
