#include "lp/presolve/substitutions.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace bw {
namespace {

// A row that takes more steps than this for each of its entries has become too dense to be of use.
constexpr std::size_t most_steps_per_entry = 8;

}  // namespace

Substitutions::Substitutions(const Postsolve& postsolve)
    : postsolve_(postsolve), survivors_(postsolve.n_, -1), definitions_(postsolve.n_, -1) {
  for (int j = 0; j < std::ssize(postsolve.variables_); ++j) survivors_[postsolve.variables_[j]] = j;
  std::vector<int> redefined;
  int first_term = 0;
  for (const Postsolve::Record& record : postsolve.records_) {
    if (record.tag == Postsolve::Tag::fixed_column || record.tag == Postsolve::Tag::substituted_column)
      definitions_[record.column] = static_cast<int>(first_terms_.size());
    if (record.tag == Postsolve::Tag::merged_column || record.tag == Postsolve::Tag::pushed_column)
      redefined.push_back(record.column);
    first_terms_.push_back(first_term);
    first_term += record.terms + record.more_terms;
  }
  for (const int j : redefined) survivors_[j] = definitions_[j] = -1;
}

std::optional<double> Substitutions::fixed_value(int j) const {
  if (definitions_[j] < 0) return std::nullopt;
  const Postsolve::Record& record = postsolve_.records_[definitions_[j]];
  return record.tag == Postsolve::Tag::fixed_column ? std::optional(record.numbers[0]) : std::nullopt;
}

std::optional<Substitutions::Affine> Substitutions::carry(std::span<const int> indices,
                                                          std::span<const double> values) const {
  std::vector<Postsolve::Term> open;
  for (std::size_t k = 0; k < indices.size(); ++k) open.push_back({indices[k], values[k]});
  std::map<int, double> sums;
  Affine result;
  for (std::size_t steps = 0; !open.empty(); ++steps) {
    const auto [j, coefficient] = open.back();
    open.pop_back();
    if (survivors_[j] >= 0) {
      sums[survivors_[j]] += coefficient;
      continue;
    }
    if (definitions_[j] < 0 || steps > most_steps_per_entry * indices.size()) return std::nullopt;
    if (const std::optional<double> value = fixed_value(j)) {
      result.constant += coefficient * *value;
      continue;
    }
    // pivot · x_j + terms = side
    const Postsolve::Record& record = postsolve_.records_[definitions_[j]];
    const double factor = coefficient / record.numbers[0];
    result.constant += factor * record.numbers[1];
    for (const auto& [other, entry] :
         std::span(postsolve_.terms_).subspan(first_terms_[definitions_[j]], record.terms))
      open.push_back({other, -factor * entry});
  }
  for (const auto& [j, coefficient] : sums) {
    if (coefficient != 0) result.terms.push_back({j, coefficient});
  }
  return result;
}

}  // namespace bw
