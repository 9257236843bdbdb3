// Lifted cover cuts for Σ a_j y_j ≤ b over binaries with a > 0. A cover C weighs more than b, so at most
// |C| − 1 of it fit. Lifting follows Letchford and Souli: cap the cover's weights at the ā that makes
// them sum to b, let S(h) be the sum of the h largest capped weights, and give a weight in
// (S(h), S(h + 1)] the coefficient h.
#include "bb/mip/basics/tolerances.hpp"
#include "bb/mip/cuts/base_row.hpp"

namespace bw::mip {
namespace {

using Term = BaseRow::Term;

constexpr Work work_of_a_knapsack{100, 40};

// Relaxes all but the binaries, and makes their weights positive.
bool make_knapsack(BaseRow& row) {
  const auto relax = [&](Term& term) {
    if (term.coefficient < 0) row.limit -= term.coefficient * term.range;
    term.coefficient = 0;
  };
  std::ranges::for_each(row.continuous, relax);
  for (Term& term : row.integers) {
    if (term.range != 1) relax(term);
    if (term.coefficient < 0) row.complement(term);
  }
  std::erase_if(row.integers, [](const Term& term) { return term.coefficient == 0; });
  return std::isfinite(row.limit) && row.limit > 0;
}

// Moves a minimal cover to the front of the row and returns its size, or 0.
std::size_t choose_cover(BaseRow& row, bool by_ratio) {
  std::vector<Term>& terms = row.integers;
  const auto support =
      std::ranges::partition(terms, [](const Term& term) { return term.value > value_noise; });
  std::stable_sort(terms.begin(), support.begin(), [by_ratio](const Term& a, const Term& b) {
    const double cost_a = by_ratio ? (1 - a.value) / a.coefficient : 1 - a.value;
    const double cost_b = by_ratio ? (1 - b.value) / b.coefficient : 1 - b.value;
    return cost_a != cost_b ? cost_a < cost_b : a.coefficient > b.coefficient;
  });
  const double needed = row.limit + relative(least_cover_excess, row.limit);
  double weight = 0;
  std::size_t size = 0;
  for (; terms.begin() + size != support.begin() && weight <= needed; ++size)
    weight += terms[size].coefficient;
  if (weight <= needed) return 0;
  for (std::size_t k = size; k-- > 0;) {
    if (weight - terms[k].coefficient <= needed) continue;
    weight -= terms[k].coefficient;
    --size;
    std::swap(terms[k], terms[size]);
  }
  return size;
}

void lift(BaseRow& row, std::size_t size) {
  // A capacity that is a little too large is safe, and keeps rounding from lifting too far.
  const double capacity = row.limit + relative(proof_margin, row.limit);
  std::vector<double> sums;
  for (std::size_t k = 0; k < size; ++k) sums.push_back(row.integers[k].coefficient);
  std::ranges::sort(sums, std::greater());
  double rest = capacity;
  std::size_t capped = size;
  for (; capped > 1 && sums[capped - 1] * static_cast<double>(capped) <= rest; --capped)
    rest -= sums[capped - 1];
  const double cap = rest / static_cast<double>(capped);
  double sum = 0;
  for (double& entry : sums) {
    sum += std::min(entry, cap);
    entry = sum;
  }

  for (std::size_t k = 0; k < row.integers.size(); ++k) {
    double& a = row.integers[k].coefficient;
    const double lifted = static_cast<double>(std::ranges::lower_bound(sums, a) - sums.begin());
    a = k < size ? std::max(lifted, 1.0) : lifted;
  }
  row.limit = static_cast<double>(size) - 1;
}

class CoverSeparator final : public Separator {
 public:
  void separate(const SeparationInput& input, SeparationOutput& output) override {
    RowCombination equation(input);
    BaseRow row(input);
    for (int i = 0; i < input.rows() && !output.is_spent(); ++i) {
      if (!is_promising(input, i)) continue;
      for (const double sign : {1, -1}) {
        const double side = sign > 0 ? input.upper[input.n + i] : input.lower[input.n + i];
        if (std::isinf(side)) continue;
        equation.clear();
        equation.add(input.row_indices(i), input.row_values(i), 1);
        for (const bool by_ratio : {false, true}) {
          output.work += work_of_a_knapsack.of(std::ssize(equation.indices()));
          if (!row.build(equation, sign)) break;
          row.limit += sign * side;
          if (!make_knapsack(row)) break;
          const std::size_t size = choose_cover(row, by_ratio);
          if (size == 0) break;
          lift(row, size);
          if (output.offer(row.to_cut(), input)) break;
        }
      }
    }
  }

 private:
  // A row of unit coefficients is its own best cover cut.
  static bool is_promising(const SeparationInput& input, int i) {
    const auto fractional = [&](int j) { return input.is_binary(j) && input.slack(j) > value_noise; };
    const bool all_unit = input.integer[input.n + i] &&
                          std::ranges::all_of(input.row_values(i), [](double a) { return std::abs(a) == 1; });
    return !all_unit && std::ranges::any_of(input.row_indices(i), fractional);
  }
};

}  // namespace

const SeparatorKind cover_separator{"cover cuts", &Options::cover_cuts, make_separator<CoverSeparator>};

}  // namespace bw::mip
