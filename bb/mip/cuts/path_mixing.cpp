#include "bb/mip/cuts/path_mixing.hpp"

#include "bb/mip/basics/tolerances.hpp"

namespace bw::mip {
namespace {

using Term = BaseRow::Term;

constexpr std::size_t longest_row = 100;  // Terms are matched by search, which is quadratic.

Term* find_same(std::vector<Term>& terms, const Term& term) {
  const auto found = std::ranges::find_if(terms, [&](const Term& other) {
    return other.index == term.index && other.from_upper == term.from_upper;
  });
  return found == terms.end() ? nullptr : &*found;
}

}  // namespace

void PathMixing::clear() {
  integers_.clear();
  continuous_.clear();
  demand_ = 0;
  rows_ = 0;
}

void PathMixing::add(const BaseRow& row) {
  const double step = -row.limit - demand_;
  if (step <= relative(least_violation, demand_) || row.integers.size() + row.continuous.size() > longest_row)
    return;
  double gain = step;
  for (const Term& term : row.integers) {
    if (term.coefficient < 0) gain -= step * term.value;
  }
  for (const Term& term : row.continuous) {
    const Term* known = find_same(continuous_, term);
    gain += std::min(0.0, term.coefficient - (known ? known->coefficient : 0)) * term.value;
  }
  // The first row pays for the continuous part that the later ones share.
  if (gain <= least_violation && rows_ > 0) return;

  for (Term term : row.integers) {
    if (term.coefficient >= 0) continue;
    term.coefficient = -step;
    if (Term* known = find_same(integers_, term)) {
      known->coefficient -= step;
    } else {
      integers_.push_back(term);
    }
  }
  for (const Term& term : row.continuous) {
    if (Term* known = find_same(continuous_, term)) {
      known->coefficient = std::min(known->coefficient, term.coefficient);
    } else if (term.coefficient < 0) {
      continuous_.push_back(term);
    }
  }
  demand_ += step;
  ++rows_;
}

void PathMixing::offer(BaseRow& row, const SeparationInput& input, SeparationOutput& output) const {
  if (rows_ < 2) return;
  row.integers = integers_;
  row.continuous = continuous_;
  row.limit = -demand_;
  output.offer(row.to_cut(), input);
}

}  // namespace bw::mip
